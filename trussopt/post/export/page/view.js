// The view: a parallel projection on a canvas.
"use strict";
const byId = (id) => document.getElementById(id);
const truss = JSON.parse(byId("data").textContent);
const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const short = (value) => String(Number(value.toPrecision(5)));
const chosenCase = () => byId("case").selectedIndex;
truss.cases.forEach((name) => byId("case").add(new Option(name)));

(() => {
  const canvas = byId("view"), pen = canvas.getContext("2d"), tip = byId("tip");
  const [TENSION, COMPRESSION, IDLE, LOAD] = ["#0072b2", "#d55e00", "#8c8c8c", "#009e73"];
  const everything = truss.nodes.concat(truss.outline.flat());
  const low = [0, 1, 2].map((a) => -largest(everything.map((p) => -p[a])));
  const high = [0, 1, 2].map((a) => largest(everything.map((p) => p[a])));
  const size = Math.hypot(...high.map((h, a) => h - low[a]));
  const thickest = largest(truss.areas);
  const byArea = truss.areas.map((_, bar) => bar).sort((a, b) => truss.areas[b] - truss.areas[a]);
  const IN_MOTION = 1500;
  const heaviest = largest(truss.loads.flat().map(([, force]) => Math.hypot(...force)));
  const farthest = truss.displacements && largest(truss.displacements.flat().map((u) => Math.hypot(...u)));
  const magnified = farthest ? Number((0.06 * size / farthest).toPrecision(2)) : 0;
  byId("deformed").disabled = !magnified;

  let camera, fit, spots = [], hovered = -1, waiting = false, drag = null, resting = true, timer;

  function projector() {
    const [ca, sa] = [Math.cos(camera.azimuth), Math.sin(camera.azimuth)];
    const [ce, se] = [Math.cos(camera.elevation), Math.sin(camera.elevation)];
    const scale = fit * camera.zoom;
    const [x0, y0] = [canvas.clientWidth / 2 + camera.x, canvas.clientHeight / 2 + camera.y];
    const [mx, my, mz] = low.map((l, a) => (l + high[a]) / 2);
    return (p) => {
      const x = p[0] - mx, y = p[1] - my, z = p[2] - mz;
      return [x0 + scale * (ca * y - sa * x), y0 - scale * (ce * z - se * (ca * x + sa * y))];
    };
  }

  function reset() {
    const [elevation, azimuth] = truss.spatial ? [0.35, -1.08] : [Math.PI / 2, -Math.PI / 2];
    camera = { elevation, azimuth, zoom: 1, x: 0, y: 0 };
    fit = 1;
    const flat = everything.map(projector()), room = [canvas.clientWidth, canvas.clientHeight];
    const reach = (a) => 2 * largest(flat.map((p) => Math.abs(p[a] - room[a] / 2))) + 0.2 * size;
    fit = Math.min(room[0] / reach(0), room[1] / reach(1));
    redraw();
  }

  function stroke(segments, colour, width) {
    pen.strokeStyle = colour;
    pen.lineWidth = width;
    pen.beginPath();
    for (const [a, b] of segments) {
      pen.moveTo(a[0], a[1]);
      pen.lineTo(b[0], b[1]);
    }
    pen.stroke();
  }

  // Bars of one colour and width are one path. While the view moves, the thinnest wait.
  function drawBars() {
    const stresses = truss.forces[chosenCase()].map((force, bar) => force / truss.areas[bar]);
    const faint = 1e-3 * largest(stresses.map(Math.abs));
    const boldest = Math.min(10, 220 / Math.sqrt(truss.members.length)) * Math.sqrt(camera.zoom);
    const batches = new Map();
    (resting ? byArea : byArea.slice(0, IN_MOTION)).forEach((bar) => {
      const [a, b] = truss.members[bar];
      const width = Math.max(0.5, Math.round(2 * boldest * truss.areas[bar] / thickest) / 2);
      const colour = Math.abs(stresses[bar]) <= faint ? IDLE : stresses[bar] > 0 ? TENSION : COMPRESSION;
      if (!batches.has(colour + width)) batches.set(colour + width, { colour, width, segments: [] });
      batches.get(colour + width).segments.push([spots[a], spots[b]]);
    });
    for (const { segments, colour, width } of [...batches.values()].sort((p, q) => p.width - q.width)) {
      stroke(segments, colour, width);
    }
  }

  function drawArrow(from, to) {
    const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
    const barb = (turn) => [to, [to[0] - 8 * Math.cos(angle + turn), to[1] - 8 * Math.sin(angle + turn)]];
    stroke([[from, to], barb(0.4), barb(-0.4)], LOAD, 1.8);
  }

  function drawSupport([x, y], pinned) {
    const side = truss.supports.length > 12 ? 5 : 8;
    stroke([], "#222", 1);
    pen.moveTo(x, y);
    pen.lineTo(x - side, y + 1.6 * side);
    pen.lineTo(x + side, y + 1.6 * side);
    pen.closePath();
    pen.fillStyle = pinned ? "#222" : "#fff";
    pen.fill();
    pen.stroke();
  }

  function draw() {
    waiting = false;
    const ratio = window.devicePixelRatio, project = projector();
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((n) => Math.round(n * ratio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    pen.clearRect(0, 0, canvas.clientWidth, canvas.clientHeight);
    pen.lineCap = truss.members.length > IN_MOTION ? "butt" : "round";
    stroke(truss.outline.map((edge) => edge.map(project)), "#ccc", 1);
    let places = truss.nodes;
    const deformed = byId("deformed").checked;
    if (deformed) {
      const rest = places.map(project), moves = truss.displacements[chosenCase()];
      stroke(truss.members.map(([a, b]) => [rest[a], rest[b]]), "#ddd", 1);
      places = places.map((p, node) => p.map((x, a) => x + magnified * moves[node][a]));
    }
    byId("factor").textContent = deformed ? `(drawn ${magnified} times)` : "";
    spots = places.map(project);
    drawBars();
    if (hovered >= 0) stroke([truss.members[hovered].map((node) => spots[node])], "#000", 3);
    for (const [node, pinned] of truss.supports) drawSupport(spots[node], pinned);
    for (const [node, force] of truss.loads[chosenCase()]) {
      const amount = Math.hypot(...force);
      const length = 0.07 * size * Math.max(amount / heaviest, 0.3) / camera.zoom;
      drawArrow(spots[node], project(places[node].map((x, a) => x + length * force[a] / amount)));
    }
  }

  function redraw() {
    if (!waiting) requestAnimationFrame(draw);
    waiting = true;
  }

  function moved() {
    resting = false;
    clearTimeout(timer);
    timer = setTimeout(() => { resting = true; redraw(); }, 150);
    hover(-1);
    redraw();
  }

  function barAt(x, y) {
    let nearest = -1, least = 8;
    if (!spots.length) return nearest;
    truss.members.forEach(([a, b], bar) => {
      const [px, py] = spots[a], dx = spots[b][0] - px, dy = spots[b][1] - py;
      const t = Math.max(0, Math.min(1, ((x - px) * dx + (y - py) * dy) / (dx * dx + dy * dy || 1)));
      const distance = Math.hypot(px + t * dx - x, py + t * dy - y);
      if (distance < least) [nearest, least] = [bar, distance];
    });
    return nearest;
  }

  function hover(bar, x, y) {
    if (bar !== hovered) redraw();
    hovered = bar;
    tip.hidden = bar < 0;
    if (bar < 0) return;
    const force = truss.forces[chosenCase()][bar], area = truss.areas[bar];
    const lines = Object.entries({ force, stress: force / area, area })
      .map(([name, value]) => `${name} ${short(value)} ${truss.units[name]}`);
    tip.textContent = [`member ${truss.names[bar]}`, ...lines].join("\n");
    tip.style.left = `${Math.min(x + 14, canvas.clientWidth - tip.offsetWidth)}px`;
    tip.style.top = `${y + 14}px`;
  }

  canvas.addEventListener("pointerdown", (event) => {
    drag = [event.clientX, event.clientY];
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("lostpointercapture", () => { drag = null; });
  canvas.addEventListener("pointerleave", () => hover(-1));
  canvas.addEventListener("pointermove", (event) => {
    if (!drag) return hover(barAt(event.offsetX, event.offsetY), event.offsetX, event.offsetY);
    const [dx, dy] = [event.clientX - drag[0], event.clientY - drag[1]];
    drag = [event.clientX, event.clientY];
    if (truss.spatial !== event.shiftKey) {
      camera.azimuth -= dx / 150;
      camera.elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, camera.elevation + dy / 150));
    } else {
      camera.x += dx;
      camera.y += dy;
    }
    moved();
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    const by = Math.max(0.2, Math.min(200, camera.zoom * Math.exp(-pixels / 500))) / camera.zoom;
    const [x, y] = [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];
    Object.assign(camera, { zoom: camera.zoom * by, x: x + (camera.x - x) * by, y: y + (camera.y - y) * by });
    moved();
  }, { passive: false });
  for (const id of ["case", "deformed"]) byId(id).addEventListener("change", redraw);
  byId("reset").addEventListener("click", reset);
  window.addEventListener("resize", reset);
  reset();
})();
