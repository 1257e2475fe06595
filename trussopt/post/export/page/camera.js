// A parallel projection from the problem's space to pixels.
import { boundsOf, largest } from "./plain.js";

export class Camera {
  spatial = false;
  elevation = Math.PI / 2;
  azimuth = -Math.PI / 2;
  centre = [0, 0, 0];
  origin = [0, 0];
  scale = 1;
  zoom = 1;
  size = 1;

  /** @param {Point[]} points @param {boolean} spatial @param {number[]} room in pixels */
  fit(points, spatial, room, margin = 0.2) {
    const [low, high] = boundsOf(points);
    [this.elevation, this.azimuth] = spatial ? [0.35, -1.08] : [Math.PI / 2, -Math.PI / 2];
    this.centre = low.map((l, a) => (l + high[a]) / 2);
    this.size = Math.hypot(...high.map((h, a) => h - low[a])) || 1;
    Object.assign(this, { spatial, origin: [0, 0], scale: 1, zoom: 1 });
    const flat = points.map(this.projector());
    const reach = [0, 1].map((a) => 2 * largest(flat.map((p) => Math.abs(p[a]))));
    this.scale = Math.min(...room.map((r, a) => r / (reach[a] + margin * this.size)));
    this.origin = room.map((r) => r / 2);
  }

  /** To x and y in pixels, and a depth that is larger nearer the eye.
   * @returns {(point: Point) => Point} */
  projector() {
    const [ca, sa] = [Math.cos(this.azimuth), Math.sin(this.azimuth)];
    const [ce, se] = [Math.cos(this.elevation), Math.sin(this.elevation)];
    const { scale, origin, centre } = this;
    return (p) => {
      const [x, y, z] = [p[0] - centre[0], p[1] - centre[1], (p[2] ?? 0) - centre[2]];
      const towards = ca * x + sa * y;
      const [right, up] = [ca * y - sa * x, ce * z - se * towards];
      return [origin[0] + scale * right, origin[1] - scale * up, ce * towards + se * z];
    };
  }

  /** The point of a 2D problem under a pixel. @param {Point} spot */
  pointAt([x, y]) {
    const { scale, origin, centre } = this;
    return [centre[0] + (x - origin[0]) / scale, centre[1] - (y - origin[1]) / scale];
  }

  /** @param {number} factor @param {Point} spot which stays where it is */
  magnify(factor, spot) {
    const by = Math.max(0.02, Math.min(500, this.zoom * factor)) / this.zoom;
    this.zoom *= by;
    this.scale *= by;
    this.origin = this.origin.map((o, a) => spot[a] + (o - spot[a]) * by);
  }

  /** @param {number} dx @param {number} dy @param {boolean} turning */
  drag(dx, dy, turning) {
    if (turning) {
      this.azimuth -= dx / 150;
      this.elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.elevation + dy / 150));
    } else {
      this.origin = [this.origin[0] + dx, this.origin[1] + dy];
    }
  }
}
