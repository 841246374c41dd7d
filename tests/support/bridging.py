"""Bridges, and the CloudEvents that tests exchange with them."""

import json
import secrets

from support.processes import start_stowline, wait_until

STRUCTURED = {"content-type": "application/cloudevents+json"}


def start_bridge(service, bus, *flags, url=None):
    process = start_stowline("bridge", url or bus.url, *bus.flags, *flags, env=service.env)
    try:
        process.wait_for_output("bridge ready")
    except BaseException:
        process.__exit__()
        raise
    return process


def envelope(data=None, kind="requested", **attributes):
    base = {"specversion": "1.0", "type": f"stowline.job.{kind}", "source": "/wms", "id": secrets.token_hex(6)}
    return base | attributes | ({} if data is None else {"data": data})


def send(bus, data=None, kind="requested", headers=None, **attributes):
    """Sends a structured event, and returns its id."""
    event = envelope(data, kind, **attributes)
    bus.send(json.dumps(event).encode(), STRUCTURED | (headers or {}))
    return event["id"]


def events(bus, request_id, on=None):
    """The events about a request so far."""
    return [m.event for m in bus.messages(on or bus.events) if request_id.encode() in m.body[:2000]]


def kinds(bus, request_id, on=None):
    return [event["type"].removeprefix("stowline.job.") for event in events(bus, request_id, on)]


def answer(bus, request_id, kind, on=None, times=1):
    """Waits for that event about a request."""
    wait_until(lambda: kinds(bus, request_id, on).count(kind) >= times, f"{kind} for {request_id}", 120)
    return [event for event in events(bus, request_id, on) if event["type"].endswith(kind)][times - 1]
