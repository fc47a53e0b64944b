// Compiles WGSL with Tint, the compiler of Chrome's WebGPU, and needs no GPU. Reads a JSON list of
// [path, bytes of workgroup memory allowed], and prints a JSON list of each one's errors.

import { readFileSync } from "node:fs";
import { create } from "webgpu";

const gpu = create(["backend=null"]);

/** @type {Map<number, GPUDevice>} */
const devices = new Map();

/**
 * A device with WebGPU's default limits, but for its workgroup memory.
 * @param {number} maxComputeWorkgroupStorageSize
 * @returns {Promise<GPUDevice>}
 */
async function deviceWith(maxComputeWorkgroupStorageSize) {
  let device = devices.get(maxComputeWorkgroupStorageSize);
  if (!device) {
    const adapter = await gpu.requestAdapter();
    if (!adapter) throw new Error("Dawn has no null adapter");
    device = await adapter.requestDevice({ requiredLimits: { maxComputeWorkgroupStorageSize } });
    devices.set(maxComputeWorkgroupStorageSize, device);
  }
  return device;
}

/** @type {[string, number][]} */
const kernels = JSON.parse(readFileSync(0, "utf8"));
const errors = [];
for (const [path, workgroupMemory] of kernels) {
  const device = await deviceWith(workgroupMemory);
  device.pushErrorScope("validation");
  const module = device.createShaderModule({ code: readFileSync(path, "utf8") });
  device.createComputePipeline({ layout: "auto", compute: { module } });
  errors.push((await device.popErrorScope())?.message ?? "");
}
// Dawn would keep the process alive.
process.stdout.write(JSON.stringify(errors), () => process.exit());
