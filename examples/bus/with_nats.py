"""Ask for a plan over NATS: python with_nats.py [URL [SUBJECT]]"""

import asyncio
import json
import sys
import uuid
from pathlib import Path

import nats

url = sys.argv[1] if len(sys.argv) > 1 else "nats://localhost:4222"
requests = sys.argv[2] if len(sys.argv) > 2 else "stowline.jobs"
job = json.loads(Path(__file__).with_name("order.json").read_text())
request = {"specversion": "1.0", "type": "stowline.job.requested", "source": "/example", "id": str(uuid.uuid4())}


async def final_event() -> dict:
    async with await nats.connect(url) as client:
        replies = await client.subscribe(client.new_inbox())
        # JetStream uses a message's own reply subject for its receipt, so the address goes in a header.
        headers = {"Content-Type": "application/cloudevents+json", "Reply-To": replies.subject}
        body = json.dumps(request | {"timelimit": 5, "data": job}).encode()
        await client.jetstream().publish(requests, body, headers=headers)
        while True:
            event = json.loads((await replies.next_msg(timeout=120)).data)
            print(event["type"], event["subject"])
            if event["type"] not in ("stowline.job.accepted", "stowline.job.progress"):
                return event


event = asyncio.run(final_event())
if event["type"] != "stowline.job.completed":
    sys.exit(event["data"].get("cause", "cancelled"))
print("{packed} boxes in {containers} container(s)".format(**event["data"]["plan"]["summary"]))
