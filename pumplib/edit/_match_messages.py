"""What `add` says of a run that is like one of the lab's."""

from pumplib.edit._matching import Candidate, Match


def not_added(candidate: Candidate, match: Match, *, is_withdrawn: bool, is_same_file: bool) -> str:
    """Why a run was left out, and what to do about it."""
    sheet, old = candidate.sheet, match.run_id
    places = [f"worksheet {sheet.worksheet!r}"] if sheet.worksheet else []
    places += [f"part {sheet.part!r}"] if sheet.part else []
    subject = ", ".join(places) or "its table"
    stored = f"the withdrawn run {old!r}" if is_withdrawn else f"the run {old!r}"
    if match.relation == "same":
        finding = f"{subject} has the same readings as {stored}"
        finding += f", but {match.difference}" if match.difference else ""
    elif match.relation == "reread":
        finding = f"{subject} is already {stored}, read in another way: now {match.difference}"
    else:
        finding = f"there is already a run {old!r} for {subject}, but now {match.difference}"
    if is_withdrawn:
        return f"{finding}. It was not added. To replace the withdrawn run, give a new --id."
    keep_both = "" if is_same_file else "To keep both, give a new --id. "
    return (
        f"{finding}. It was not added. {keep_both}To replace {old}, take it out with `pumplib "
        "withdraw`, then give a new --id. To change a value in it, use `pumplib correct`."
    )


def added_beside(name: str, match: Match) -> str:
    """The warning for a run that was added although the lab has one like it."""
    likeness = "the same readings as" if match.relation == "same" else "points in common with"
    if match.relation == "reread":
        likeness = "the same rows as"
    difference = f", but {match.difference}" if match.difference else ""
    return (
        f"{name} has {likeness} the run {match.run_id!r}{difference}. Both are kept. "
        "If they are one test, take one out with `pumplib withdraw`."
    )
