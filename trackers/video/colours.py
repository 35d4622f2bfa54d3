"""Decoded pictures to the RGB of an ordinary screen, whatever their matrix, primaries and dynamic range."""

from functools import lru_cache

import av
import numpy as np
from av.video.reformatter import Colorspace, VideoReformatter
from numpy.typing import NDArray

# Code points of ITU-T H.273, which FFmpeg uses as they are.
_UNSPECIFIED, _BT2020, _PQ, _HLG = 2, 9, 16, 18

_BT2020_TO_BT709 = np.array(
    [[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1187]], np.float32
)
_BT709_LUMINANCE = np.array([0.2126, 0.7152, 0.0722], np.float32)
_SCREEN_GAMMA = 2.4
_WHITE_NITS = 203  # a sheet of paper in HDR video (ITU-R BT.2408), which HLG codes as 75 %
_HLG_WHITE = 0.75
_HLG_SYSTEM_GAMMA = 1.2
_KNEE = 0.6  # of white. Skin lies below and is kept as it is; brighter light is squeezed into what remains


class RgbConverter:
    def __init__(self) -> None:
        # Changing a reformatter's size costs as much as a conversion, and the tracker asks for two sizes in turn.
        self._reformatters = {is_shrunk: VideoReformatter() for is_shrunk in (False, True)}

    def __call__(self, picture: av.VideoFrame, width: int, height: int) -> NDArray[np.uint8]:
        """An array that the caller may draw on."""
        method = "AREA" if height < picture.height else "BILINEAR"
        transfer, primaries = picture.color_trc, picture.color_primaries
        is_ordinary = transfer not in (_PQ, _HLG) and primaries != _BT2020
        converted = self._reformatters[height < picture.height].reformat(
            picture,
            width,
            height,
            "rgb24" if is_ordinary else "rgba",
            _assumed_matrix(picture),
            interpolation=method,
            threads=1,
        )
        pixels = np.array(converted.to_ndarray(), np.uint8, order="C", copy=True if converted is picture else None)
        return pixels if is_ordinary else _for_screen(pixels, transfer, primaries in (_BT2020, _UNSPECIFIED))


def _assumed_matrix(picture: av.VideoFrame) -> int | None:
    """For a file that names none, FFmpeg takes standard definition's at any size. Cameras and players go by size."""
    if picture.colorspace != _UNSPECIFIED or not picture.format.name.startswith(("yuv", "nv", "uyv", "yuy", "p0")):
        return None
    if picture.color_trc in (_PQ, _HLG):
        return Colorspace.BT2020
    short, long = sorted((picture.width, picture.height))
    return Colorspace.ITU709 if long >= 1280 or short > 576 else None


def _for_screen(rgba: NDArray[np.uint8], transfer: int, is_wide_gamut: bool) -> NDArray[np.uint8]:
    """Each colour is worked out once and then looked up, since the arithmetic is too slow for playback."""
    import cv2  # slow to load, and few videos need it

    table = _colours_met(transfer, is_wide_gamut)
    colours = rgba.view("<u4") & 0xFFFFFF
    shown = table.take(colours)
    if not shown.all():
        is_new = shown == 0
        new = np.unique(colours[is_new])
        mapped = _tone_mapped(new.astype("<u4").view(np.uint8).reshape(-1, 4)[:, :3], transfer, is_wide_gamut)
        table[new] = np.column_stack([mapped, np.full(len(new), 255, np.uint8)]).view("<u4")[:, 0]
        shown[is_new] = table.take(colours[is_new])
    return np.asarray(cv2.cvtColor(shown.view(np.uint8), cv2.COLOR_RGBA2RGB), np.uint8)


@lru_cache(maxsize=2)
def _colours_met(_transfer: int, _is_wide_gamut: bool) -> NDArray[np.uint32]:
    """Opaque RGBA by 24-bit colour, and zero for those not met yet."""
    return np.zeros(1 << 24, "<u4")


def _tone_mapped(codes: NDArray[np.uint8], transfer: int, is_wide_gamut: bool) -> NDArray[np.uint8]:
    """(colours, 3), from the video's codes to the screen's."""
    light = _light_of_codes(transfer)[codes]
    if is_wide_gamut:
        light = (light[:, None] * _BT2020_TO_BT709).sum(axis=2)
    if transfer in (_PQ, _HLG):
        luminance = np.maximum((light * _BT709_LUMINANCE).sum(axis=1, keepdims=True), 1e-6)
        shown = luminance**_HLG_SYSTEM_GAMMA if transfer == _HLG else luminance
        excess = np.maximum(shown - _KNEE, 0)
        light *= (shown - excess**2 / (excess + 1 - _KNEE)) / luminance  # one gain for all three keeps the hue
    return np.asarray(np.rint(255 * light.clip(0, 1) ** (1 / _SCREEN_GAMMA)), np.uint8)


def _light_of_codes(transfer: int) -> NDArray[np.float32]:
    """The light that each 8-bit code stands for, white being 1. The curves are those of ITU-R BT.2100."""
    signal = np.linspace(0, 1, 256)
    if transfer == _PQ:
        power = signal ** (1 / 78.84375)
        nits = 10_000 * (np.maximum(power - 0.8359375, 0) / (18.8515625 - 18.6875 * power)) ** (1 / 0.1593017578125)
        light = nits / _WHITE_NITS
    elif transfer == _HLG:
        scene = np.where(signal <= 0.5, signal**2 / 3, (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12)
        light = scene / np.interp(_HLG_WHITE, signal, scene)
    else:
        light = signal**_SCREEN_GAMMA
    return np.asarray(light, np.float32)
