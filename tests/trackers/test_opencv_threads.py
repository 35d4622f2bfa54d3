import subprocess
import sys
from pathlib import Path

RACE = """
import threading, time
import cv2, numpy as np
from trackers.runtime import use_own_threads

def convert():
    while time.monotonic() < end:
        cv2.cvtColor(picture, cv2.COLOR_RGB2BGRA)

picture, end = np.zeros((1080, 1920, 3), np.uint8), time.monotonic() + 0.5
threading.Thread(target=convert).start()
while time.monotonic() < end:
    cv2.setNumThreads(2)
    time.sleep(0.002)
    use_own_threads()
    time.sleep(0.001)
"""


def test_tracking_may_start_while_the_player_converts_a_picture():
    assert subprocess.run([sys.executable, "-c", RACE], cwd=Path(__file__).parents[2], check=False).returncode == 0
