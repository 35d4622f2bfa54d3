"""Qt's own texts in the user's language, with those that its catalogue lacks."""

import struct
from functools import cache

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QTranslator

from resources.messages import tr, tr_later

MISSING_TEXTS = {
    "QFileDialog": (tr_later("&Look in:"), tr_later("Files of &type:")),
    "QAbstractFileIconProvider": (tr_later("Folder"), tr_later("File Folder"), tr_later("Drive"), tr_later("Unknown")),
}
_QM_MAGIC = bytes.fromhex("3cb86418caef9c95cd211cbf60a1bddd")
_HASHES, _MESSAGES = 0x42, 0x69
_END, _TRANSLATION, _SOURCE, _CONTEXT = 1, 3, 6, 7


def install_qt_texts(application: QCoreApplication, code: str) -> None:
    """Ours go in first, so that Qt's prevail once it has them."""
    for earlier in application.findChildren(QTranslator):
        application.removeTranslator(earlier)
    if code == "en":
        return
    ours, qt = QTranslator(application), QTranslator(application)
    if ours.load(_catalogue(code)):
        application.installTranslator(ours)
    if qt.load(f"qtbase_{code}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        application.installTranslator(qt)


@cache  # Qt does not copy it
def _catalogue(code: str) -> bytes:
    """A .qm file. A translator written in Python would be called from Qt's threads, which the GUI thread waits for."""
    messages, hashes = b"", []
    for context, texts in MISSING_TEXTS.items():
        for text in texts:
            hashes.append((_elf_hash(text.encode()), len(messages)))
            messages += _block(_TRANSLATION, tr(text).encode("utf-16-be"))
            messages += _block(_SOURCE, text.encode()) + _block(_CONTEXT, context.encode()) + bytes([_END])
    index = b"".join(struct.pack(">II", *pair) for pair in sorted(hashes))
    return _QM_MAGIC + _block(_HASHES, index) + _block(_MESSAGES, messages)


def _block(tag: int, content: bytes) -> bytes:
    return struct.pack(">BI", tag, len(content)) + content


def _elf_hash(text: bytes) -> int:
    value = 0
    for byte in text:
        value = (value << 4) + byte
        value = (value ^ (value & 0xF0000000) >> 24) & 0x0FFFFFFF
    return value or 1
