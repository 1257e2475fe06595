// The sortable table of members. A long one shows its first rows until all are asked for.
(() => {
  const table = byId("members"), more = byId("more");
  const order = truss.members.map((_, bar) => bar);
  const collator = new Intl.Collator(undefined, { numeric: true });
  let sortedBy = -1, direction = 1, shown = 300;

  function columns() {
    const forces = truss.forces[chosenCase()];
    const headed = (name) => (truss.units[name] ? `${name} [${truss.units[name]}]` : name);
    const stresses = forces.map((force, bar) => force / truss.areas[bar]);
    const own = [[headed("force"), forces], [headed("stress"), stresses]];
    return [...truss.columns.slice(0, 5), ...own, ...truss.columns.slice(5)];
  }

  function fill() {
    const all = columns();
    if (sortedBy >= 0) {
      const cells = all[sortedBy][1];
      const compare = typeof cells[0] === "number" ? (a, b) => a - b : collator.compare;
      order.sort((a, b) => direction * compare(cells[a], cells[b]));
    }
    table.tBodies[0].replaceChildren(...order.slice(0, shown).map((bar) => {
      const row = document.createElement("tr");
      for (const [, cells] of all) {
        const cell = cells[bar];
        row.insertCell().textContent = typeof cell === "string" || Number.isInteger(cell) ? cell : short(cell);
      }
      return row;
    }));
    more.hidden = shown >= order.length;
    more.textContent = `Show all ${order.length} members`;
  }

  const head = table.tHead.insertRow();
  columns().forEach(([name], column) => {
    const cell = head.appendChild(document.createElement("th"));
    cell.appendChild(document.createElement("button")).textContent = name;
    cell.addEventListener("click", () => {
      [sortedBy, direction] = [column, sortedBy === column ? -direction : 1];
      for (const other of head.cells) other.removeAttribute("aria-sort");
      cell.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      fill();
    });
  });
  more.addEventListener("click", () => { shown = Infinity; fill(); });
  byId("case").addEventListener("change", fill);
  fill();
})();
