"use strict";

/** Draws the layers that web_scene.py packs, with WebGL 2, in a parallel view that turns about z. */
class Viewer {
  static VERTEX = `#version 300 es
    in vec3 position;
    in vec3 colour;
    uniform mat3 turn;
    uniform vec3 centre;
    uniform vec3 zoom;
    out vec3 seen;
    out vec3 paint;
    void main() {
      seen = turn * position - centre;
      paint = colour;
      gl_Position = vec4(seen * zoom, 1.0);
    }`;

  static FRAGMENT = `#version 300 es
    precision highp float;
    in vec3 seen;
    in vec3 paint;
    uniform bool shaded;
    uniform float opacity;
    out vec4 pixel;
    void main() {
      vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)));
      float light = shaded ? 0.6 + 0.47 * max(dot(normal, normalize(vec3(0.1, 0.55, 1.0))), 0.0) : 1.0;
      pixel = vec4(paint * light, opacity);
    }`;

  static ROD_SIDES = 5;

  /** Resolves to null in a browser that lacks what it needs. */
  static async create(canvas, scene) {
    const gl = canvas.getContext("webgl2", { alpha: false, preserveDrawingBuffer: true });
    if (!gl || !window.DecompressionStream) return null;
    return new Viewer(canvas, gl, scene, await Viewer.inflate(scene));
  }

  static inflate(scene) {
    const packed = Uint8Array.from(atob(scene.buffer), (letter) => letter.charCodeAt(0));
    const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Response(stream).arrayBuffer();
  }

  constructor(canvas, gl, scene, buffer) {
    Object.assign(this, { canvas, gl, scene, buffer, meshes: [], program: gl.createProgram() });
    for (const [kind, source] of [[gl.VERTEX_SHADER, Viewer.VERTEX], [gl.FRAGMENT_SHADER, Viewer.FRAGMENT]]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    gl.useProgram(this.program);
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
    this.reset();
    this.listen();
  }

  reset() {
    const [x, y, z] = this.scene.towards;
    Object.assign(this, { azimuth: Math.atan2(y, x), elevation: Math.atan2(z, Math.hypot(x, y)) });
    Object.assign(this, { zoom: 1.1, pan: [0, 0] });
  }

  listen() {
    const on = (name, handle) => this.canvas.addEventListener(name, (event) => {
      if (handle(event) === false) return;
      event.preventDefault();
      this.draw();
    }, { passive: false });
    let last = null;
    on("pointerdown", (event) => {
      last = event;
      this.canvas.setPointerCapture(event.pointerId);
      this.canvas.focus({ preventScroll: true });
    });
    on("lostpointercapture", () => { last = null; });
    on("pointermove", (event) => {
      if (!last) return false;
      const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
      last = event;
      const perPixel = 2 / (this.zoom * Math.min(this.canvas.clientWidth, this.canvas.clientHeight));
      if (event.shiftKey) this.pan = [this.pan[0] - dx * perPixel, this.pan[1] + dy * perPixel];
      else this.turn(dx / 150, dy / 150);
    });
    // The wheel scrolls the page until the reader has clicked on the view.
    on("wheel", (event) => document.activeElement === this.canvas && this.magnify(event.deltaY < 0 ? 1.15 : 0.87));
    on("dblclick", () => this.reset());
    const keys = {
      ArrowLeft: () => this.turn(-0.1, 0), ArrowRight: () => this.turn(0.1, 0),
      ArrowUp: () => this.turn(0, -0.1), ArrowDown: () => this.turn(0, 0.1),
      "+": () => this.magnify(1.15), "-": () => this.magnify(0.87),
    };
    on("keydown", (event) => event.key in keys && !event.ctrlKey && !event.metaKey && keys[event.key]());
    new ResizeObserver(() => this.draw()).observe(this.canvas);
  }

  turn(right, down) {
    this.azimuth -= right;
    this.elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.elevation + down));
  }

  magnify(factor) {
    this.zoom = Math.max(0.4, Math.min(20, this.zoom * factor));
  }

  show(layers) {
    const gl = this.gl;
    for (const mesh of this.meshes) {
      mesh.buffers.forEach((buffer) => gl.deleteBuffer(buffer));
      gl.deleteVertexArray(mesh.array);
    }
    this.meshes = layers.map((layer) => this.upload(this.unpack(layer)));
    this.draw();
  }

  unpack(layer) {
    const read = (Kind, [offset, length]) => new Kind(this.buffer, offset, length);
    const lengths = (place) => Float32Array.from(read(Int16Array, place), (v) => v * this.scene.reach / 32767);
    const mesh = {
      points: lengths(layer.points), colours: read(Uint8Array, layer.colours), cells: read(Uint32Array, layer.cells),
      lines: layer.lines, shaded: layer.shaded && !layer.lines, opacity: layer.opacity,
    };
    return layer.radius ? Viewer.rods(mesh, lengths(layer.radius)) : mesh;
  }

  /** A prism around each line. */
  static rods({ points, colours, cells }, radius) {
    const sides = Viewer.ROD_SIDES;
    const rods = {
      points: new Float32Array(3 * sides * cells.length), colours: new Uint8Array(3 * sides * cells.length),
      cells: new Uint32Array(3 * sides * cells.length), lines: false, shaded: true, opacity: 1,
    };
    const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
    const unit = (a) => a.map((v) => v / (Math.hypot(...a) || 1));
    for (let rod = 0; rod < cells.length; rod += 2) {
      const axis = unit([0, 1, 2].map((k) => points[3 * cells[rod + 1] + k] - points[3 * cells[rod] + k]));
      const u = unit(cross(axis, Math.abs(axis[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
      const v = cross(axis, u);
      for (let side = 0; side < sides; side++) {
        const [cos, sin] = [Math.cos(2 * Math.PI * side / sides), Math.sin(2 * Math.PI * side / sides)];
        const [here, next] = [rod * sides + 2 * side, rod * sides + 2 * ((side + 1) % sides)];
        for (let end = 0; end < 2; end++) {
          const point = cells[rod + end];
          for (let k = 0; k < 3; k++) {
            rods.points[3 * (here + end) + k] = points[3 * point + k] + radius[point] * (cos * u[k] + sin * v[k]);
            rods.colours[3 * (here + end) + k] = colours[3 * point + k];
          }
        }
        rods.cells.set([here, here + 1, next, next, here + 1, next + 1], 3 * here);
      }
    }
    return rods;
  }

  upload(mesh) {
    const gl = this.gl;
    const [array, buffers] = [gl.createVertexArray(), []];
    const fill = (target, data) => {
      buffers.push(gl.createBuffer());
      gl.bindBuffer(target, buffers.at(-1));
      gl.bufferData(target, data, gl.STATIC_DRAW);
    };
    gl.bindVertexArray(array);
    for (const [name, data, kind] of [["position", mesh.points, gl.FLOAT], ["colour", mesh.colours, gl.UNSIGNED_BYTE]]) {
      fill(gl.ARRAY_BUFFER, data);
      const place = gl.getAttribLocation(this.program, name);
      gl.enableVertexAttribArray(place);
      gl.vertexAttribPointer(place, 3, kind, kind !== gl.FLOAT, 0, 0);
    }
    fill(gl.ELEMENT_ARRAY_BUFFER, mesh.cells);
    return { ...mesh, array, buffers };
  }

  draw() {
    const { gl, canvas } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((v) => Math.round(v * devicePixelRatio));
    if (!width || !height) return;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    gl.viewport(0, 0, width, height);
    gl.depthMask(true);
    gl.clearColor(1, 1, 1, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    const [ca, sa] = [Math.cos(this.azimuth), Math.sin(this.azimuth)];
    const [ce, se] = [Math.cos(this.elevation), Math.sin(this.elevation)];
    const uniform = (name) => gl.getUniformLocation(this.program, name);
    const zoom = this.zoom * Math.min(width, height);
    gl.uniformMatrix3fv(uniform("turn"), true, [-sa, ca, 0, -se * ca, -se * sa, ce, ce * ca, ce * sa, se]);
    gl.uniform3f(uniform("centre"), ...this.pan, 0);
    gl.uniform3f(uniform("zoom"), zoom / width, zoom / height, -1 / this.scene.reach);
    for (const mesh of this.meshes) {
      gl.depthMask(mesh.opacity === 1);
      gl.uniform1i(uniform("shaded"), mesh.shaded);
      gl.uniform1f(uniform("opacity"), mesh.opacity);
      gl.bindVertexArray(mesh.array);
      gl.drawElements(mesh.lines ? gl.LINES : gl.TRIANGLES, mesh.cells.length, gl.UNSIGNED_INT, 0);
    }
  }
}
