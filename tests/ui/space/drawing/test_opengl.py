import numpy as np

from app.ui.space.drawing.opengl import Renderer
from app.ui.space.drawing.orbit import Orbit, Projection
from app.ui.space.drawing.scene import Lines, Rod, Scene


def drawn():
    ends = np.array([[[-0.5, 0, 0], [0.5, 0.3, 0.2]]])
    rod = Rod(np.array([[0, -0.2, 0], [0, 0.3, 0]]), 0.05, (0, 0, 1, 1))
    renderer = Renderer()
    scene = Scene(rods=[rod], lines=[Lines(ends, (1, 0, 0, 1), 3)])
    image = renderer.render([scene], Projection(Orbit(20, 20), ends[0], 80, 60), (1, 1, 1, 1), 1)
    renderer.close()
    return image


def test_the_space_is_drawn_when_qt_and_pyopengl_load_different_libraries(qapp, monkeypatch):
    expected = drawn()
    assert len({expected.pixel(x, y) for x in range(80) for y in range(60)}) > 2
    from OpenGL.raw.GL.VERSION import GL_1_1

    class WithoutContext:
        """What Windows' own opengl32.dll does while the context is that of Qt's software renderer."""

        def __init__(self, function):
            self.restype, self.argtypes = function.restype, function.argtypes

        def __call__(self, *_):
            return None

    for name, function in list(vars(GL_1_1).items()):
        if name.startswith("gl"):
            monkeypatch.setattr(GL_1_1, name, WithoutContext(function))
    assert drawn() == expected
