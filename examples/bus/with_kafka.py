"""Ask for a plan over Kafka: python with_kafka.py [HOST:PORT [REQUEST_TOPIC EVENT_TOPIC]]"""

import json
import sys
import uuid
from pathlib import Path

from confluent_kafka import Consumer, Producer

cluster = {"bootstrap.servers": sys.argv[1] if len(sys.argv) > 1 else "localhost:9092"}
requests, events = sys.argv[2:] or ("stowline.jobs", "stowline.events")
job = Path(__file__).with_name("order.json").read_bytes()
request_id = str(uuid.uuid4())

# Binary mode: the attributes are headers, and the value is the job itself.
headers = {"ce_specversion": "1.0", "ce_type": "stowline.job.requested", "ce_source": "/example", "ce_id": request_id}
producer = Producer(cluster)
producer.produce(requests, job, key=request_id, headers=headers | {"ce_timelimit": "5"})
producer.flush(30)

consumer = Consumer(cluster | {"group.id": "stowline-example", "auto.offset.reset": "earliest"})
consumer.subscribe([events])
while True:
    record = consumer.poll(120)
    if record is None or record.error():
        sys.exit(f"no answer: {record.error() if record is not None else 'is the bridge running?'}")
    event = json.loads(record.value())
    if (event["requestsource"], event["requestid"]) == ("/example", request_id):
        print(event["type"], event["subject"])
        if event["type"] not in ("stowline.job.accepted", "stowline.job.progress"):
            break
consumer.close()

if event["type"] != "stowline.job.completed":
    sys.exit(event["data"].get("cause", "cancelled"))
print("{packed} boxes in {containers} container(s)".format(**event["data"]["plan"]["summary"]))
