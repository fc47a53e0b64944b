// What src/web/mod.rs puts into the page. A buffer is named by its place in `Data.buffers`.

/** The multiples of a unit, each with its power of ten. The unit itself is first. */
type Unit = [number, string][];

interface Label {
  name: string;
  unit: Unit;
}

interface Dispatch {
  kernel: string;
  buffers: number[];
  workgroups: number;
  cells: number;
}

interface Problem {
  clock: number;
  report: number;
  fields: number;
  fill: Dispatch[];
  begin: Dispatch[];
  step: Dispatch[];
  observe: Dispatch[];
  start: number;
  cfl: number;
  cellCount: number;
}

interface SelfTest {
  problem: Problem;
  times: number[];
  expected: number;
  tolerance: number;
}

interface Axis {
  label: Label;
  cells: number;
  domain: [number, number];
  window: [number, number];
  middle: number;
}

interface Choice {
  button: string;
  label: Label;
  field: number;
  isSchlieren: boolean;
  colors: number[][];
}

interface Drawing {
  view: number;
  maxima: number;
  picture: number;
  draw: Dispatch[];
  pixels: [number, number];
  axes: Axis[];
  time: Label;
  choices: Choice[];
  readouts: { label: Label; field: number; mirrorSigns: number[] }[];
}

interface Data {
  kernels: { name: string; bindings: GPUBufferBindingType[]; source: string }[];
  buffers: { size: number; uniform: boolean; pieces: [number, string][] }[];
  protocol: {
    clock: Record<string, number>;
    report: Record<string, number>;
    clearReport: number[];
    status: { beginning: number; running: number; failed: number };
    lowTicks: number;
    startingSteps: number;
    dispatchCells: number;
  };
  fieldNames: string[];
  run: Problem;
  selfTest: SelfTest | null;
  drawing: Drawing;
  end: number;
  /** The times at which a step must end. */
  stops: number[];
  /** The last time at which the case's values are physical, and what comes then. */
  fault: [number, string] | null;
  runaway: number;
  manyFallbacks: number;
}

interface Window {
  twofluid: {
    advanceTo(time: number): Promise<void>;
    field(name: string): Promise<Float32Array>;
  };
}
