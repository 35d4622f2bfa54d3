"""Colours and fonts derived from the theme."""

from PySide6.QtGui import QColor, QFont


def mixed(colour: QColor, background: QColor, share: float) -> QColor:
    """An opaque blend with `share` of the colour: quicker to paint than transparency."""
    pairs = (
        (colour.red(), background.red()),
        (colour.green(), background.green()),
        (colour.blue(), background.blue()),
    )
    red, green, blue = (round(front * share + back * (1 - share)) for front, back in pairs)
    return QColor(red, green, blue)


def faded(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(opacity * 255))


def smaller(font: QFont, scale: float = 0.85, bold: bool = False) -> QFont:
    small = QFont(font)
    if font.pointSizeF() > 0:
        small.setPointSizeF(font.pointSizeF() * scale)
    else:
        small.setPixelSize(round(font.pixelSize() * scale))
    small.setBold(bold)
    return small
