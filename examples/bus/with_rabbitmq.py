"""Ask for a plan over RabbitMQ: python with_rabbitmq.py [URL [QUEUE]]"""

import json
import queue
import sys
import uuid
from pathlib import Path

import pika

url = sys.argv[1] if len(sys.argv) > 1 else "amqp://guest:guest@localhost:5672/"
requests = sys.argv[2] if len(sys.argv) > 2 else "stowline.jobs"
job = json.loads(Path(__file__).with_name("order.json").read_text())
request = {"specversion": "1.0", "type": "stowline.job.requested", "source": "/example", "id": str(uuid.uuid4())}

with pika.Connection(pika.URLParameters(url)) as connection:
    channel = connection.channel()
    answers = queue.SimpleQueue()
    replies = channel.queue_declare("", exclusive=True).method.queue
    channel.basic_consume(replies, lambda _channel, _method, _properties, body: answers.put(body), auto_ack=True)
    properties = pika.BasicProperties(
        content_type="application/cloudevents+json", reply_to=replies, correlation_id=request["id"], delivery_mode=2
    )
    channel.basic_publish("", requests, json.dumps(request | {"timelimit": 5, "data": job}), properties)

    while True:
        event = json.loads(answers.get(timeout=120))
        print(event["type"], event["subject"])
        if event["type"] not in ("stowline.job.accepted", "stowline.job.progress"):
            break

if event["type"] != "stowline.job.completed":
    sys.exit(event["data"].get("cause", "cancelled"))
print("{packed} boxes in {containers} container(s)".format(**event["data"]["plan"]["summary"]))
