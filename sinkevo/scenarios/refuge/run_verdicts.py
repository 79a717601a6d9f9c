"""What the views `phase` and `series` say: the answer to the page's question."""

from sinkevo._numerals import rounded
from sinkevo.declaration import Data, Values, Verdict
from sinkevo.models.refuge.equations import Community
from sinkevo.models.species import Species
from sinkevo.scenarios.refuge import wording

_REGIMES = {
    "diverging": "No: each boom feeds more predators, and ends in a deeper bust",
    "joint growth": "Yes, but nothing limits them: these prey outbreed even well-fed predators",
    "borderline": "Nothing bounds them: well-fed predators breed just as fast as these prey",
}
_RESCUES = {
    Species.PREY: "Yes: prey hide when predators abound, so predators decline before they can eat "
    "them all",
    Species.PREDATOR: "Yes: predators rest when prey are scarce, which spares the last prey",
}
_UNAIDED = {
    "equilibrium": "Both last without its help: crowding among the prey makes the swings die away.",
    "unaided": "Both last without its help: crowding among the prey keeps the swings small.",
}


def verdict(c: Community, p: Values, data: Data) -> Verdict:
    facts = data.facts
    numbers = wording.ranges(facts["range"])
    if c.mover is None:
        numbers.append(("Well-fed predators' births less deaths", rounded(c.rho), "rho"))
    else:
        numbers.append(
            ("In the sink, over this run", wording.share(data.summary["sink_share"]), "sink_share")
        )
    warning = " ".join(
        f"In path {number}, {wording.FATES[status]}."
        for number, status in enumerate(facts["statuses"])
        if number and status != "ok"
    )
    peaks = {"log10_N_max": facts["range"][1], "log10_P_max": facts["range"][3]}
    return Verdict(_sentence(c, p, data), numbers, warning, "status", peaks)


def _sentence(c: Community, p: Values, data: Data) -> str:
    facts, status = data.facts, data.facts["statuses"][0]
    ending = wording.ending(status, facts["culprit"], facts["duration"])
    if not c.has_equilibrium:
        return "No. " + f"{ending}. " * (status != "ok") + wording.starvation(c)
    if status == "crash" and min(c.N_star, c.P_star) <= p["floor"]:
        return f"{ending}. Even the equilibrium is too sparse: lower the extinction threshold."
    if c.mover is None:
        if status == "crash" and c.regime != "diverging":
            return f"No: these prey could outrun their predators, but a bust comes first. {ending}."
        ending = "Lengthen the run to see the end" if status == "ok" else ending
        return f"{_REGIMES[c.regime]}. {ending}."
    if status != "ok":
        return f"Not here. {ending}. {wording.remedy(c, has_cycle=facts['kind'] != 'none')}"
    if facts["kind"] == "none":
        return f"Not for long: both last this run, but no cycle holds them. {wording.remedy(c)}"
    if facts["kind"] in _UNAIDED:
        return _UNAIDED[facts["kind"]]
    if not data.summary["sink_share"]:
        return "Nobody has used the sink yet. Lengthen the run, or start nearer the equilibrium."
    if facts["kind"] != "crossing" and facts["exits"]:
        return f"{_RESCUES[c.mover]}. Both settle into one lasting cycle."
    return f"{_RESCUES[c.mover]}. Paths from near the equilibrium end on one lasting cycle."
