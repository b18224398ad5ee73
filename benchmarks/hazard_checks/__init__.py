"""The parts of `hazard_trust.py`. Each has a function `run`."""

from trust import print_table


def print_targets(*rows):
    """Each row is what is measured, its value, the least and the most that are allowed."""

    def allowed(low, high):
        if low is None or high is None:
            return f"at most {high:g}" if low is None else f"at least {low:g}"
        return f"{low:g} to {high:g}"

    def verdict(value, low, high):
        is_met = (low is None or value >= low) and (high is None or value <= high)
        return "met" if is_met else "MISSED"

    print_table(
        ("figure", "reached", "target", ""),
        *(
            (what, f"{value:.3g}", allowed(*ends), verdict(value, *ends))
            for what, value, *ends in rows
        ),
    )
