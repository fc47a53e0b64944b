//! An open GPU, on which whatever goes wrong becomes an [`Error`].

use super::adapter::describe;
use super::pipeline_cache::{CacheFolder, Entry};
use super::translate::{ENTRY_POINT, RUNTIME_CHECKS, Shader};
use crate::error::{Error, Result};
use std::cell::Cell;
use std::sync::{Arc, Once, OnceLock};

const OUT_OF_MEMORY: &str = "the GPU is out of memory. Close other programs that use it, or use fewer `--cells` or `--backend cpu`";

/// Bytes on their way from the device.
pub struct Reading {
    submission: Option<wgpu::SubmissionIndex>,
    staging: wgpu::Buffer,
    size: usize,
}

#[derive(Clone)]
pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    cache_folder: Option<CacheFolder>,
    /// The first thing that went wrong. wgpu reports it by callback, and would otherwise panic.
    failure: Arc<OnceLock<String>>,
}

impl Gpu {
    /// `limits` may be lower than the adapter's own.
    pub fn open(adapter: &wgpu::Adapter, limits: wgpu::Limits) -> Result<Self> {
        let mut wanted = wgpu::Features::SHADER_F64
            | wgpu::Features::TIMESTAMP_QUERY
            | wgpu::Features::PIPELINE_CACHE;
        if adapter.get_info().backend == wgpu::Backend::Vulkan {
            wanted |= wgpu::Features::PASSTHROUGH_SHADERS;
        }
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wanted,
            required_limits: limits,
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) =
            pollster::block_on(adapter.request_device(&descriptor)).map_err(|error| {
                Error::Run(format!(
                    "{} could not be opened ({error}). Try another `--device`, or `--backend cpu`",
                    describe(adapter)
                ))
            })?;
        let failure = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (failure.clone(), failure.clone());
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            let _ = on_error.set(match error {
                wgpu::Error::OutOfMemory { .. } => OUT_OF_MEMORY.into(),
                other => format!("the GPU refused its work: {other}"),
            });
        }));
        device.set_device_lost_callback(move |_, message| {
            // wgpu gives a device up when an allocation of its own fails.
            let _ = on_loss.set(match message.to_lowercase() {
                cause if cause.contains("memory") => OUT_OF_MEMORY.into(),
                cause => {
                    format!("the GPU was lost: its driver reset it, or it was removed ({cause})")
                }
            });
        });
        Ok(Self { device, queue, cache_folder: CacheFolder::of(adapter), failure })
    }

    pub fn has_failed(&self) -> bool {
        self.failure.get().is_some()
    }

    pub fn buffer(&self, label: &str, size: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let descriptor = wgpu::BufferDescriptor {
            label: Some(label),
            size: size as u64,
            usage,
            mapped_at_creation: false,
        };
        self.device.create_buffer(&descriptor)
    }

    /// Whether a buffer of this size could be made now. Unlike a failure to make one, asking leaves the device
    /// in use.
    pub fn has_room(&self, size: usize) -> bool {
        let scope = self.device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
        self.buffer("trial", size, wgpu::BufferUsages::STORAGE).destroy();
        pollster::block_on(scope.pop()).is_none()
    }

    pub fn buffer_of<T: bytemuck::Pod>(
        &self,
        label: &str,
        items: &[T],
        usage: wgpu::BufferUsages,
    ) -> wgpu::Buffer {
        let buffer = self.buffer(label, size_of_val(items), usage | wgpu::BufferUsages::COPY_DST);
        self.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(items));
        buffer
    }

    /// Binds `buffers` in order, from binding 0.
    pub fn bind(
        &self,
        pipeline: &wgpu::ComputePipeline,
        buffers: &[&wgpu::Buffer],
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = (buffers.iter().zip(0..))
            .map(|(buffer, binding)| wgpu::BindGroupEntry {
                binding,
                resource: buffer.as_entire_binding(),
            })
            .collect();
        let layout = &pipeline.get_bind_group_layout(0);
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    }

    pub fn compile(&self, label: &str, source: &str) -> Result<wgpu::ComputePipeline> {
        let (shader, label) = (Shader::parse(source)?, Some(label));
        let entries: Vec<_> = (shader.buffers.iter().zip(0..))
            .map(|(&ty, binding)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility: wgpu::ShaderStages::COMPUTE,
                ty: wgpu::BindingType::Buffer {
                    ty,
                    has_dynamic_offset: false,
                    min_binding_size: None,
                },
                count: None,
            })
            .collect();
        let group = (self.device).create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label,
            entries: &entries,
        });
        let layout = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label,
            bind_group_layouts: &[Some(&group)],
            immediate_size: 0,
        });
        let cache = self.cache_folder.as_ref().and_then(|folder| folder.open(&self.device, source));
        let pipeline = self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: Some(&layout),
            module: &self.module(label, &shader)?,
            entry_point: Some(ENTRY_POINT),
            compilation_options: wgpu::PipelineCompilationOptions {
                zero_initialize_workgroup_memory: false,
                ..Default::default()
            },
            cache: cache.as_ref().map(|entry| &entry.cache),
        });
        self.finish()?;
        cache.iter().for_each(Entry::save);
        Ok(pipeline)
    }

    /// wgpu's own SPIR-V differs from driver to driver. Every Vulkan driver gets ours instead,
    /// which is the one that the tests validate.
    fn module(&self, label: wgpu::Label, shader: &Shader) -> Result<wgpu::ShaderModule> {
        if !self.device.features().contains(wgpu::Features::PASSTHROUGH_SHADERS) {
            let source = wgpu::ShaderSource::Wgsl(shader.source.as_str().into());
            let descriptor = wgpu::ShaderModuleDescriptor { label, source };
            // SAFETY: every loop in the kernels counts towards a fixed bound.
            return Ok(unsafe {
                self.device.create_shader_module_trusted(descriptor, RUNTIME_CHECKS)
            });
        }
        let entry_point = wgpu::PassthroughShaderEntryPoint {
            name: ENTRY_POINT.into(),
            workgroup_size: shader.workgroup_size().into(),
        };
        let descriptor = wgpu::ShaderModuleDescriptorPassthrough {
            label,
            entry_points: vec![entry_point].into(),
            spirv: Some(shader.spirv()?.into()),
            ..Default::default()
        };
        // SAFETY: naga has validated the module, whose loops are bounded as above. Its indices are
        // clamped, but for those into buffers, which Vulkan's robust buffer access keeps in bounds.
        Ok(unsafe { self.device.create_shader_module_passthrough(descriptor) })
    }

    pub fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    /// Waits for all submitted work.
    pub fn finish(&self) -> Result<()> {
        self.wait(None)
    }

    fn wait(&self, submission_index: Option<wgpu::SubmissionIndex>) -> Result<()> {
        let poll = wgpu::PollType::Wait { submission_index, timeout: None };
        // When the device is lost during the wait, wgpu reports that by callback and then panics.
        let waited = catch_quietly(|| self.device.poll(poll).map_err(|error| error.to_string()));
        match (self.failure.get(), waited.flatten()) {
            (Some(failure), _) => Err(Error::Run(failure.clone())),
            (None, Err(cause)) => {
                Err(Error::Run(format!("the GPU did not finish its work: {cause}")))
            }
            (None, Ok(_)) => Ok(()),
        }
    }

    /// Submits `encoder`, which fills the start of `staging`, and lets `read` see those bytes.
    pub fn submit_and_read<R>(
        &self,
        encoder: wgpu::CommandEncoder,
        staging: &wgpu::Buffer,
        size: usize,
        read: impl FnOnce(&[u8]) -> R,
    ) -> Result<R> {
        self.read(self.submit_for_reading(encoder, staging, size), read)
    }

    /// The first half of [`Self::submit_and_read`]. Work submitted later is not waited for.
    pub fn submit_for_reading(
        &self,
        encoder: wgpu::CommandEncoder,
        staging: &wgpu::Buffer,
        size: usize,
    ) -> Reading {
        let submission = self.queue.submit([encoder.finish()]);
        staging.map_async(wgpu::MapMode::Read, ..size as u64, |_| ());
        Reading { submission, staging: staging.clone(), size }
    }

    pub fn read<R>(&self, reading: Reading, read: impl FnOnce(&[u8]) -> R) -> Result<R> {
        let Reading { submission, staging, size } = reading;
        self.wait(submission)?;
        let bytes = staging.get_mapped_range(..size as u64);
        let result = bytes.map(|bytes| read(&bytes));
        let result = result
            .map_err(|error| Error::Run(format!("the GPU's results could not be read: {error}")))?;
        staging.unmap();
        Ok(result)
    }
}

/// Turns a panic in `work` into its message, and prints nothing. Other panics print as before.
fn catch_quietly<T>(work: impl FnOnce() -> T) -> std::result::Result<T, String> {
    thread_local!(static IS_CATCHING: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !IS_CATCHING.get() {
                previous(panic);
            }
        }));
    });
    IS_CATCHING.set(true);
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
    IS_CATCHING.set(false);
    result.map_err(|panic| panic.downcast::<String>().map(|text| *text).unwrap_or_default())
}
