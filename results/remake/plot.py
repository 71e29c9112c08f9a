"""Verdicts over n and f as an SVG, with the paper's line."""

from xml.sax.saxutils import escape

from maps import AS_WRITTEN, PER_PORT, RESET, Map, name_of

CELL, ROW, LEFT, FIRST_N = 14, 20, 64, 3
COLOURS = {"holds": "#9ecae1", "violated": "#c2410c"}
TITLES = {
    AS_WRITTEN: "As written",
    PER_PORT: "A quorum must enter by one port (quorum=per-port)",
    RESET: "Members reset their sense (sweep-sense=reset)",
}


def draw(maps: list[Map]) -> str:
    last_n = max(report["n"] for each in maps for report in each.reports) + 2
    width = _x(last_n + 1) + 16
    parts, top = [_text(16, 26, "Opt-Ring-Dispersion: verdicts over ring size n and Byzantine robots f", 16, bold=True)], 44
    parts += _legend(top)
    top += 34
    for reading, title in TITLES.items():
        rows = sorted((each for each in maps if each.reading == reading), key=lambda each: -each.f)
        parts.append(_text(16, top + 12, title, 13, bold=True))
        parts += _panel(rows, top + 22, last_n)
        top += 22 + len(rows) * ROW + 34
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {top}" width="{width}" height="{top}"'
    background = f'<rect width="{width}" height="{top}" fill="#ffffff"/>'
    return "\n".join([f'{head} font-family="sans-serif">', background, *parts, "</svg>\n"])


def _panel(rows: list[Map], top: int, last_n: int) -> list[str]:
    parts, line = [], []
    for index, each in enumerate(rows):
        y = top + index * ROW
        parts.append(_text(LEFT - 10, y + 14, f"f = {each.f}", 12, anchor="end"))
        for report in each.reports:
            hint = f"{name_of(each.reading)}, n = {report['n']}, f = {each.f}: {report['verdict']}"
            parts.append(_cell(_x(report["n"]), y, report["verdict"], hint))
        x = _x(each.claimed_from)
        line += [f"{x},{y}", f"{x},{y + ROW}"]
    bottom = top + len(rows) * ROW
    parts.append(f'<polyline points="{" ".join(line)}" fill="none" stroke="#111111" stroke-width="2"/>')
    parts.append(_text(LEFT - 10, bottom + 15, "n", 12, anchor="end"))
    for n in [FIRST_N, *range(5, last_n + 1, 5)]:
        parts.append(_text(_x(n) + CELL // 2, bottom + 15, str(n), 11, anchor="middle"))
    return parts


def _legend(y: int) -> list[str]:
    parts = []
    entries = [(16, "holds", "holds in every run"), (170, "violated", "a run fails")]
    for x, verdict, label in entries:
        parts += [_cell(x, y, verdict, label), _text(x + 20, y + 14, label, 12)]
    parts.append(_text(276, y + 14, "blank: not searched", 12))
    parts.append(f'<path d="M416 {y}v{ROW}" stroke="#111111" stroke-width="2"/>')
    return parts + [_text(426, y + 14, "the paper claims all to the right: n ≥ 17f+4", 12)]


def _cell(x: int, y: int, verdict: str, hint: str) -> str:
    box = f'x="{x + 1}" y="{y + 2}" width="{CELL - 2}" height="{ROW - 4}"'
    return f'<rect {box} fill="{COLOURS[verdict]}"><title>{escape(hint)}</title></rect>'


def _text(x: int, y: int, text: str, size: int, anchor: str = "start", bold: bool = False) -> str:
    weight = ' font-weight="bold"' if bold else ""
    return f'<text x="{x}" y="{y}" font-size="{size}" text-anchor="{anchor}" fill="#111111"{weight}>{escape(text)}</text>'


def _x(n: int) -> int:
    return LEFT + (n - FIRST_N) * CELL
