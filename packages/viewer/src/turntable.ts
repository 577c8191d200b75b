import { html } from "./elements.js";
import { UNITS, type Scene, type Shell } from "./recording.js";

const PIXELS = 720;
const HUES = [200, 30, 140, 300];
const ARROWS: Record<string, number[] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** The surfaces of a 3D run in the box of its domain. Dragging, or the arrow keys, turn them. */
export class Turntable {
  readonly element = html("canvas", {
    class: "turntable",
    width: PIXELS,
    height: PIXELS,
    tabindex: 0,
    role: "img",
    "aria-label": "The surface. Drag it, or use the arrow keys, to turn it",
  });
  private shells: readonly Shell[] = [];
  private yaw = -0.55;
  private pitch = 0.35;

  constructor(private readonly scene: Scene) {
    const { element } = this;
    let last = [0, 0];
    element.onpointerdown = ({ pointerId, clientX, clientY }) => {
      element.setPointerCapture(pointerId);
      last = [clientX, clientY];
    };
    element.onpointermove = ({ pointerId, clientX, clientY }) => {
      if (element.hasPointerCapture(pointerId))
        this.turn((clientX - last[0]) / 120, (clientY - last[1]) / 120);
      last = [clientX, clientY];
    };
    element.onkeydown = (event) => {
      const way = ARROWS[event.key];
      if (!way) return;
      event.preventDefault();
      this.turn(0.15 * way[0], 0.15 * way[1]);
    };
  }

  show(shells: readonly Shell[]): void {
    this.shells = shells;
    const pen = this.element.getContext("2d")!;
    pen.clearRect(0, 0, PIXELS, PIXELS);
    this.drawBox(pen);
    // The farthest facets are drawn first, and the nearer ones over them.
    const facets = shells.flatMap((shell, n) => this.facetsOf(shell, HUES[n % HUES.length]));
    pen.lineJoin = "round";
    for (const { corners, colour } of facets.sort((one, other) => one.nearness - other.nearness)) {
      pen.beginPath();
      for (const [x, y] of corners) pen.lineTo(x, y);
      pen.closePath();
      pen.fillStyle = pen.strokeStyle = colour;
      pen.fill();
      pen.stroke();
    }
  }

  private turn(yaw: number, pitch: number): void {
    this.yaw += yaw;
    this.pitch += pitch;
    this.show(this.shells);
  }

  /** Pixels to the right and down, and nearness to the eye, from shares of the domain. The y axis starts upright. */
  private project(shares: readonly number[]): number[] {
    const { min, max } = this.scene;
    const sides = max.map((high, a) => high - min[a]);
    const [x, y, z] = shares.map(
      (share, a) => ((share - 0.5) * sides[a] * 0.94 * PIXELS) / Math.hypot(...sides),
    );
    const { yaw, pitch } = this;
    const ahead = z * Math.cos(yaw) - x * Math.sin(yaw);
    return [
      PIXELS / 2 + x * Math.cos(yaw) + z * Math.sin(yaw),
      PIXELS / 2 - y * Math.cos(pitch) + ahead * Math.sin(pitch),
      y * Math.sin(pitch) + ahead * Math.cos(pitch),
    ];
  }

  private drawBox(pen: CanvasRenderingContext2D): void {
    const corner = (bits: number): number[] => this.project([0, 1, 2].map((a) => (bits >> a) & 1));
    Object.assign(pen, { strokeStyle: "#aab1bd", fillStyle: "#555", lineWidth: 1, font: "24px sans-serif" });
    pen.beginPath();
    for (const [axis, name] of ["x", "y", "z"].entries()) {
      for (let bits = 0; bits < 8; bits++) {
        if ((bits >> axis) & 1) continue;
        const [from, to] = [corner(bits), corner(bits | (1 << axis))];
        pen.moveTo(from[0], from[1]);
        pen.lineTo(to[0], to[1]);
        if (bits === 0) pen.fillText(name, to[0] + 4, to[1] - 4);
      }
    }
    pen.stroke();
  }

  private facetsOf(
    { points, facets }: Shell,
    hue: number,
  ): { corners: number[][]; nearness: number; colour: string }[] {
    const seen = Array.from({ length: points.length / 3 }, (_, p) =>
      this.project([0, 1, 2].map((a) => points[3 * p + a] / UNITS)),
    );
    return Array.from({ length: facets.length / 3 }, (_, n) => {
      const corners = [0, 1, 2].map((c) => seen[facets[3 * n + c]]);
      const [u, v] = [1, 2].map((c) => corners[c].map((x, a) => x - corners[0][a]));
      const normal = [0, 1, 2].map((a) => u[(a + 1) % 3] * v[(a + 2) % 3] - u[(a + 2) % 3] * v[(a + 1) % 3]);
      const light =
        Math.abs(-0.35 * normal[0] - 0.45 * normal[1] + 0.82 * normal[2]) / (Math.hypot(...normal) || 1);
      const nearness = corners[0][2] + corners[1][2] + corners[2][2];
      return { corners, nearness, colour: `hsl(${hue} 60% ${Math.round(24 + 50 * light)}%)` };
    });
  }
}
