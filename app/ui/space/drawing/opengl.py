"""Draws scenes with OpenGL 2.1, into a framebuffer of its own.

A QOpenGLWidget would make Qt composite the whole window, video and partition included, through OpenGL, and
rebuild the window when added after start-up. An offscreen buffer costs neither, and outlives floating the dock.
"""

from __future__ import annotations

import ctypes
from collections.abc import Sequence
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QSize
from PySide6.QtGui import QImage, QOffscreenSurface, QOpenGLContext, QSurfaceFormat
from PySide6.QtOpenGL import QOpenGLFramebufferObject, QOpenGLFramebufferObjectFormat

from app.ui.space.drawing.meshes import Solids
from app.ui.space.drawing.orbit import Projection
from app.ui.space.drawing.scene import Rgba, Scene
from resources.messages import UserError, tr

# Beyond these, multisampling takes software OpenGL longer than a frame lasts.
MOST_SMOOTH_PIXELS, MOST_SMOOTH_ENTITIES = 600_000, 80


class NoOpenGL(UserError):
    """Says why nothing can be drawn."""


def _address(array: NDArray[Any]) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


class _ContextFunctions:
    """PyOpenGL's declarations, with the functions of the library that made the context.

    Without a driver, as in a remote desktop or a virtual machine, Qt for Windows loads a software OpenGL of its own,
    while PyOpenGL calls the system's, which silently draws nothing.
    """

    def __init__(self, declarations: Any, context: QOpenGLContext) -> None:
        self._declarations, self._context = declarations, context

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._declarations, name)
        if name.startswith("gl"):
            if not (address := self._context.getProcAddress(name.encode())):
                raise NoOpenGL(tr("the graphics driver gave no OpenGL 2.1 context"))
            found = ctypes.CFUNCTYPE(found.restype, *found.argtypes)(int(address))
        setattr(self, name, found)
        return found


class Renderer:
    def __init__(self) -> None:
        wanted = QSurfaceFormat()
        wanted.setRenderableType(QSurfaceFormat.RenderableType.OpenGL)
        wanted.setVersion(2, 1)
        wanted.setProfile(QSurfaceFormat.OpenGLContextProfile.NoProfile)
        self._context, self._surface = QOpenGLContext(), QOffscreenSurface()
        self._context.setFormat(wanted)
        self._surface.setFormat(wanted)
        self._surface.create()
        if not (self._context.create() and self._context.makeCurrent(self._surface)) or self._context.isOpenGLES():
            raise NoOpenGL(tr("the graphics driver gave no OpenGL 2.1 context"))
        if self._context.format().profile() == QSurfaceFormat.OpenGLContextProfile.CoreProfile:  # no fixed pipeline
            raise NoOpenGL(tr("the graphics driver gave no OpenGL 2.1 context"))
        if not QOpenGLFramebufferObject.hasOpenGLFramebufferObjects():
            raise NoOpenGL(tr("the graphics driver cannot draw off screen"))
        try:
            import OpenGL

            OpenGL.ERROR_CHECKING = False
            # The raw functions never look up the current context, which PyOpenGL can miss under Wayland.
            from OpenGL.raw.GL.VERSION import GL_1_1

            reaches_context = bool(GL_1_1.glGetString(GL_1_1.GL_VERSION))
        except (ImportError, OSError, AttributeError) as error:
            raise NoOpenGL(tr("PyOpenGL could not be loaded ({cause})", cause=error)) from error
        self._gl: Any = GL_1_1 if reaches_context else _ContextFunctions(GL_1_1, self._context)
        self._smooth = False
        self._buffer: QOpenGLFramebufferObject | None = None
        self._solids: WeakKeyDictionary[Scene, Solids] = WeakKeyDictionary()

    def close(self) -> None:
        self._context.makeCurrent(self._surface)
        self._buffer = None
        self._context.doneCurrent()

    def render(self, scenes: Sequence[Scene], projection: Projection, ground: Rgba, density: float) -> QImage:
        """`density` is the screen's pixels for one of the projection's."""
        gl = self._gl
        size = QSize(max(round(projection.width * density), 1), max(round(projection.height * density), 1))
        if not self._context.makeCurrent(self._surface):
            raise NoOpenGL(tr("the graphics driver gave no OpenGL 2.1 context"))
        buffer = self._buffer_of(size, sum(len(scene.marks) for scene in scenes))
        if not buffer.bind():
            raise NoOpenGL(tr("the graphics driver cannot draw off screen"))
        gl.glViewport(0, 0, size.width(), size.height())
        gl.glClearColor(*ground)
        gl.glDepthMask(True)
        gl.glColorMask(True, True, True, True)
        gl.glClear(gl.GL_COLOR_BUFFER_BIT | gl.GL_DEPTH_BUFFER_BIT)
        gl.glMatrixMode(gl.GL_PROJECTION)
        gl.glLoadMatrixd((ctypes.c_double * 16)(*projection.clip_matrix().T.ravel()))
        gl.glColorMask(True, True, True, False)  # the buffer stays opaque whatever is blended into it
        gl.glBlendFunc(gl.GL_SRC_ALPHA, gl.GL_ONE_MINUS_SRC_ALPHA)
        gl.glEnable(gl.GL_DEPTH_TEST)
        gl.glDepthFunc(gl.GL_LEQUAL)
        gl.glEnableClientState(gl.GL_VERTEX_ARRAY)
        self._draw_solids([scene for scene in scenes if scene.opacity == 1], projection)
        self._draw_translucent(scenes, density)
        gl.glDepthMask(True)  # the figures come last, so that the loci and the grid show through them
        self._draw_solids([scene for scene in scenes if scene.opacity < 1], projection)
        image = buffer.toImage()
        buffer.release()
        image.setDevicePixelRatio(density)
        return image

    def _buffer_of(self, size: QSize, entities: int) -> QOpenGLFramebufferObject:
        smooth = size.width() * size.height() <= MOST_SMOOTH_PIXELS and entities <= MOST_SMOOTH_ENTITIES
        if self._buffer is None or (self._buffer.size(), self._smooth) != (size, smooth):
            self._smooth = smooth
            layout = QOpenGLFramebufferObjectFormat()
            layout.setAttachment(QOpenGLFramebufferObject.Attachment.Depth)
            layout.setSamples(4 if smooth else 0)
            self._buffer = QOpenGLFramebufferObject(size, layout)
        return self._buffer

    def _draw_solids(self, scenes: Sequence[Scene], projection: Projection) -> None:
        gl = self._gl
        gl.glEnable(gl.GL_CULL_FACE)
        gl.glFrontFace(gl.GL_CW)
        gl.glEnableClientState(gl.GL_COLOR_ARRAY)
        for scene in sorted(scenes, key=lambda scene: -scene.opacity):
            if scene not in self._solids:
                self._solids[scene] = Solids(scene)
            solids = self._solids[scene]
            if len(solids.indices):
                vertices, colours = solids.seen_along(projection.axes)
                colours = np.pad(colours, ((0, 0), (0, 1)), constant_values=scene.opacity)
                gl.glVertexPointer(3, gl.GL_FLOAT, 0, _address(vertices))
                gl.glColorPointer(4, gl.GL_FLOAT, 0, _address(colours))
                self._draw_triangles(solids.indices, scene.opacity < 1)
        gl.glDisableClientState(gl.GL_COLOR_ARRAY)
        gl.glDisable(gl.GL_CULL_FACE)

    def _draw_triangles(self, indices: NDArray[np.uint32], see_through: bool) -> None:
        gl = self._gl
        draw = partial(gl.glDrawElements, gl.GL_TRIANGLES, len(indices), gl.GL_UNSIGNED_INT, _address(indices))
        if see_through:
            # Depth alone first, so that only the nearest surface is blended and the joints inside stay hidden.
            gl.glColorMask(False, False, False, False)
            draw()
            gl.glColorMask(True, True, True, False)
        (gl.glEnable if see_through else gl.glDisable)(gl.GL_BLEND)
        draw()

    def _draw_translucent(self, scenes: Sequence[Scene], density: float) -> None:
        gl = self._gl
        gl.glEnable(gl.GL_BLEND)
        gl.glDepthMask(False)
        for panes in (panes for scene in scenes for panes in scene.panes):
            self._draw_flat(gl.GL_QUADS, panes.corners, panes.colour)
        for lines in (lines for scene in scenes for lines in scene.lines):
            gl.glLineWidth(lines.width * density)
            self._draw_flat(gl.GL_LINES, lines.ends, lines.colour)

    def _draw_flat(self, primitive: int, points: NDArray[Any], colour: Rgba) -> None:
        vertices = np.ascontiguousarray(points, np.float32)
        self._gl.glColor4f(*colour)
        self._gl.glVertexPointer(3, self._gl.GL_FLOAT, 0, _address(vertices))
        self._gl.glDrawArrays(primitive, 0, vertices.size // 3)
