// The report's controls, joined to its view and its table.
import { magnification, showKey } from "./paint.js";
import { byId } from "./plain.js";
import { memberTable } from "./table.js";
import { View } from "./view.js";

/** @type {Scene} */
const truss = JSON.parse(byId("data").textContent);
const view = new View(byId("view"), byId("tip"));
const reset = () => view.fit([...truss.nodes, ...truss.outline.flat()], truss.spatial);

function showControls() {
  const [deformed, colours] = [byId("deformed").checked, byId("colours").value];
  view.showing = { case: byId("case").selectedIndex, colours, deformed };
  const factor = magnification(truss, view.camera.size);
  byId("deformed").disabled = !factor;
  byId("factor").textContent = deformed ? `(drawn ${factor} times)` : "";
  showKey(byId("key"), colours);
  view.redraw();
}

view.scene = truss;
for (const name of truss.cases) byId("case").add(new Option(name));
if (!truss.utilisation) byId("colours").lastElementChild.remove();
for (const id of ["case", "colours", "deformed"]) byId(id).addEventListener("change", showControls);
byId("reset").addEventListener("click", reset);
window.addEventListener("resize", reset);
reset();
showControls();
memberTable(truss);
