"""Write parameters.md from the modules' declarations. A test holds the page to this output."""

import re
import textwrap
from pathlib import Path

from p300kit.bci2000_bridge import Parameters
from p300kit.modules import P300Processing, SimulatedParticipant, Speller

PAGE = Path(__file__).with_name("parameters.md")
MODULES = {
    "Processing": P300Processing,
    "Speller": Speller,
    "Simulated participant": SimulatedParticipant,
}
INTRODUCTION = """# Parameters

Made by `docs/make_parameters.py` from the modules' declarations. A duration without a unit counts
blocks. [The speller](speller.md) says which of these are BCI2000's own.
"""
HINT = re.compile(r" \((enumeration|boolean|color|inputfile|outputfile|directory)\)$")


def default(parameter):
    if len(parameter.shape) == 2 and parameter.values:
        return "{} x {} matrix".format(*parameter.shape)
    text = " ".join(parameter.values)
    return f"`{text}`" if text else "empty"


def meaning(parameter):
    text = HINT.sub(lambda match: " (0 or 1)" * (match[1] == "boolean"), parameter.comment)
    return re.sub(r"<[A-Z]+>", r"`\g<0>`", text).replace("|", "\\|")


def page():
    lines = [INTRODUCTION]
    for title, module in MODULES.items():
        declared = module().declare()
        sections = {}
        for parameter in Parameters(declared.parameters).values():
            sections.setdefault(parameter.section, []).append(parameter)
        lines.append(f"## {title}\n")
        for section, parameters in sections.items():
            lines += [f"### {section}\n", "| name | default | meaning |", "| --- | --- | --- |"]
            lines += [f"| `{one.name}` | {default(one)} | {meaning(one)} |" for one in parameters]
            lines.append("")
        if declared.states:
            states = ", ".join(f"`{state.name}` ({state.bits})" for state in declared.states)
            lines += ["### States, with their bits\n", textwrap.fill(states, 100) + "\n"]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_bytes(page().encode())
