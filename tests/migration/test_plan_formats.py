"""Files that a release wrote must open in every later one. Never edit the frozen files."""

import json
from pathlib import Path

import stowline

FROZEN = Path(__file__).parent


def test_a_version_1_job_opens_whole():
    assert stowline.read(FROZEN / "job_v1.json").to_dict() == json.loads((FROZEN / "job_v1.json").read_text())


def test_a_version_1_plan_opens_whole_and_still_passes():
    plan = stowline.Plan.load(FROZEN / "plan_v1.json")
    assert plan.to_dict() == json.loads((FROZEN / "plan_v1.json").read_text())
    assert stowline.check(FROZEN / "job_v1.json", plan) == []
