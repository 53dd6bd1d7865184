"""Draws each instance's time to a proof against CP-SAT's, with gnuplot."""

import subprocess
from pathlib import Path

Points = list[tuple[float, float]]  # CP-SAT's seconds and Proviso's

LOWEST = 0.001
SETUP = """\
set terminal svg size 720,560 font "sans-serif,13" background "white" noenhanced
set title "Seconds to the proof: below the diagonal, Proviso is faster"
set xlabel "CP-SAT"
set ylabel "Proviso"
set logscale xy
set grid linecolor "#dddddd" linetype 1
set key top left reverse Left opaque
"""
MARKS = (("#0072b2", 7), ("#d55e00", 5), ("#009e73", 9), ("#cc79a7", 13), ("#e69f00", 11), ("#555555", 6))


def _script(suites: dict[str, Points]) -> str:
    highest = 1.5 * max(max(point) for points in suites.values() for point in points)
    curves = ['x title "as fast" linecolor "black"', 'x/10 title "10× as fast" linecolor "black" dashtype 2']
    data = ""
    for index, (suite, points) in enumerate(suites.items()):
        colour, mark = MARKS[index % len(MARKS)]
        curves.append(f'"-" title "{suite}" linecolor "{colour}" pointtype {mark} pointsize 0.8')
        data += "".join(f"{max(peer, LOWEST)} {max(ours, LOWEST)}\n" for peer, ours in points) + "e\n"
    return f"{SETUP}plot [{LOWEST}:{highest}] [{LOWEST}:{highest}] {', '.join(curves)}\n{data}"


def draw(suites: dict[str, Points], path: Path) -> None:
    path.write_bytes(
        subprocess.run(["gnuplot"], input=_script(suites).encode(), stdout=subprocess.PIPE, check=True).stdout
    )
