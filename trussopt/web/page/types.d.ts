/** The way to a key of the problem, such as ["supports", 0, "at"]. */
type Path = (string | number)[];
/** A key and its new value. Null removes it. */
type Change = [Path, any];

interface Finding {
  key: Path;
  text: string;
}

interface Run {
  number: number;
  text: string;
  scene: Scene;
}

/** Something of the problem that is drawn, and may be selected. */
interface Item {
  kind: "shape" | "zone" | "pin" | "roller" | "load" | "node" | "bar";
  path: Path;
  /** Its corners, its ends, or the nodes that it acts on. */
  points: Point[];
  /** The key of each point, if they can be dragged. */
  handles: Path[];
  joined?: "open" | "closed";
  vector?: Point;
  label?: string;
}

interface Field {
  key: string;
  label: string;
  kind?: "number" | "list" | "lists" | "text" | "flag";
  unit?: string;
  options?: string[];
  /** What holds if it is left empty. */
  otherwise?: string;
  /** The objectives that use it, if not all do. */
  of?: string[];
}
