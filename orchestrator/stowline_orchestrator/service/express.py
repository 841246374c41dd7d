"""Which jobs count as small, and in what order they get the slots that orchestrators keep for small jobs."""

FEW_BOXES = 200
SHORT_SECONDS = 10
SHORT_JOB_BOXES = 5000
_AFTER_FIRST_TURNS = 50


def ranks(boxes: int, time_limit: float) -> dict[str, int]:
    """The record's fields that place a small job in the express queue, where lower goes first. A large job has none.

    Most small orders are settled by their first plan, so a job that has had no turn goes ahead of those that have.
    Ranks are logarithms, so that jobs of like size keep the order in which they came.
    """
    if boxes > FEW_BOXES and (time_limit > SHORT_SECONDS or boxes > SHORT_JOB_BOXES):
        return {}
    return {
        "first_rank": boxes.bit_length() // 2,
        "later_rank": _AFTER_FIRST_TURNS + int(time_limit).bit_length(),
    }
