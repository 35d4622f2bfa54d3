"""The cues' labels. Light, so that the window can import it at start-up."""

from resources.messages import tr_later

CUE_LABELS = {
    "movement": tr_later("Speed and height of the hands"),
    "symmetry": tr_later("Symmetry of the hands"),
    "repetition": tr_later("Repetition"),
    "singular_points": tr_later("Contacts and sudden changes"),
    "stillness": tr_later("Non-dominant hand and holds"),
    "handshape": tr_later("Change of handshape"),
    "primitives": tr_later("Shape of the movement"),
}
