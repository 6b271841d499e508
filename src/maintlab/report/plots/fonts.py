"""Fallback fonts for names in scripts that matplotlib's own font lacks."""

import functools
import warnings

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.text import Text


def use_fallback_fonts(drawing: Artist) -> None:
    """Add to the texts of ``drawing`` the installed fonts that they need, or warn once."""
    texts = drawing.findobj(Text)
    wanted = {ord(c) for text in texts for c in text.get_text() if c.isprintable()}
    missing = wanted - _characters(font_manager.findfont("DejaVu Sans"))
    if not missing:
        return
    families = []
    for font in _upright_fonts():
        if found := missing & _characters(font.fname):
            families.append(font.name)
            missing -= found
        if not missing:
            break
    for text in texts:
        text.set_fontfamily([*text.get_fontfamily(), *families])
    if missing:
        # The words are the same for every plot, so that a report can say them once.
        warnings.warn(
            "no installed font has some characters of the names, so plots show boxes for them; "
            "install a Noto Sans font for their script, and delete matplotlib's cache folder",
            stacklevel=3,
        )


def _upright_fonts() -> list[font_manager.FontEntry]:
    """Regular fonts, sans-serif first. Matplotlib's last-resort font holds nothing but boxes."""
    fonts = [
        font
        for font in font_manager.fontManager.ttflist
        if font.style == "normal"
        and font.weight in (400, "normal")
        and "Last Resort" not in font.name
    ]
    return sorted(fonts, key=lambda font: ("Sans" not in font.name, font.name))


@functools.lru_cache(maxsize=8)
def _characters(path: str) -> frozenset[int]:
    try:
        return frozenset(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):  # Removed or damaged since matplotlib listed it.
        return frozenset()
