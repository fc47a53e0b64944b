// Compiles WGSL with Tint, the compiler of Chrome's WebGPU, and needs no GPU. Reads a JSON list of
// [path, whether it must keep to WebGPU's default limits], and prints a JSON list of each one's errors.

import { readFileSync } from "node:fs";
import { create } from "webgpu";

const gpu = create(["backend=null"]);
const adapter = await gpu.requestAdapter();
if (!adapter) throw new Error("Dawn has no null adapter");
const device = await adapter.requestDevice();

/** @type {[string, boolean][]} */
const kernels = JSON.parse(readFileSync(0, "utf8"));
const errors = [];
for (const [path, isLimited] of kernels) {
  device.pushErrorScope("validation");
  const module = device.createShaderModule({ code: readFileSync(path, "utf8") });
  if (isLimited) device.createComputePipeline({ layout: "auto", compute: { module } });
  errors.push((await device.popErrorScope())?.message ?? "");
}
// Dawn would keep the process alive.
process.stdout.write(JSON.stringify(errors), () => process.exit());
