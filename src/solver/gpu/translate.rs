//! A WGSL kernel in the language of each graphics API.
//!
//! The SPIR-V here is what Vulkan drivers get. For DirectX 12 and Metal, wgpu translates the WGSL
//! itself, and the options here repeat those of `load_shader` in its two backends.

use super::rewrite::without_unused;
use crate::error::{Error, Result};
use naga::back::{hlsl, msl, spv};
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{AddressSpace, ResourceBinding, StorageAccess};
use wgpu::BufferBindingType;

pub const ENTRY_POINT: &str = "main";

/// The counters that would bound each loop keep drivers from unrolling them.
pub const RUNTIME_CHECKS: wgpu::ShaderRuntimeChecks = wgpu::ShaderRuntimeChecks {
    force_loop_bounding: false,
    ..wgpu::ShaderRuntimeChecks::checked()
};

/// A validated kernel, without the functions that it does not call.
pub struct Shader {
    pub source: String,
    pub module: naga::Module,
    info: ModuleInfo,
    /// What it binds in group 0, from binding 0.
    pub buffers: Vec<BufferBindingType>,
}

impl Shader {
    pub fn parse(source: &str) -> Result<Self> {
        let source = without_unused(source, ENTRY_POINT);
        let mut module = naga::front::wgsl::parse_str(&source)
            .map_err(|error| invalid(error.emit_to_string(&source)))?;
        let validate = |module: &naga::Module| {
            let info =
                Validator::new(ValidationFlags::all(), Capabilities::FLOAT64).validate(module);
            info.map_err(|error| invalid(error.emit_to_string(&source)))
        };
        validate(&module)?;
        let mut bound: Vec<_> = (module.global_variables.iter())
            .filter_map(|(_, variable)| Some((variable.binding?, variable.space)))
            .collect();
        bound.sort_by_key(|&(binding, _)| binding);
        let buffers = bound.into_iter().map(|(_, space)| match space {
            AddressSpace::Storage { access } => {
                BufferBindingType::Storage { read_only: !access.contains(StorageAccess::STORE) }
            }
            _ => BufferBindingType::Uniform,
        });
        let buffers = buffers.collect();
        naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
        Ok(Self { info: validate(&module)?, source, module, buffers })
    }

    pub fn workgroup_size(&self) -> [u32; 3] {
        self.module.entry_points[0].workgroup_size
    }

    /// SPIR-V 1.0 with no optional capability but f64, which every Vulkan driver takes.
    pub fn spirv(&self) -> Result<Vec<u32>> {
        let capabilities = [spv::Capability::Shader, spv::Capability::Float64];
        let options = spv::Options {
            lang_version: (1, 0),
            flags: spv::WriterFlags::empty(),
            capabilities: Some(capabilities.into_iter().collect()),
            bounds_check_policies: BoundsCheckPolicies {
                index: BoundsCheckPolicy::Restrict,
                buffer: BoundsCheckPolicy::Unchecked,
                ..Default::default()
            },
            force_loop_bounding: RUNTIME_CHECKS.force_loop_bounding,
            zero_initialize_workgroup_memory: spv::ZeroInitializeWorkgroupMemoryMode::None,
            ..Default::default()
        };
        spv::write_vec(&self.module, &self.info, &options, None).map_err(invalid)
    }

    /// For shader model 5.1 and later.
    pub fn hlsl(&self) -> Result<String> {
        // Constant, read-only and writable buffers each count their own registers.
        let register = |kind, before: usize| hlsl::BindTarget {
            register: self.buffers[..before].iter().filter(|&&other| other == kind).count() as u32,
            ..Default::default()
        };
        let options = hlsl::Options {
            binding_map: self.bindings(|index, kind| register(kind, index)).collect(),
            fake_missing_bindings: false,
            special_constants_binding: Some(register(
                BufferBindingType::Uniform,
                self.buffers.len(),
            )),
            zero_initialize_workgroup_memory: false,
            restrict_indexing: RUNTIME_CHECKS.bounds_checks,
            force_loop_bounding: RUNTIME_CHECKS.force_loop_bounding,
            ..Default::default()
        };
        let mut text = String::new();
        hlsl::Writer::new(&mut text, &options, &Default::default())
            .write(&self.module, &self.info, None)
            .map_err(invalid)?;
        Ok(text)
    }

    pub fn metal(&self) -> Result<String> {
        let slots = self.bindings(|index, kind| msl::BindTarget {
            buffer: Some(index as u8),
            mutable: kind == BufferBindingType::Storage { read_only: false },
            ..Default::default()
        });
        let resources = msl::EntryPointResources {
            resources: slots.collect(),
            sizes_buffer: Some(self.buffers.len() as u8),
            ..Default::default()
        };
        let options = msl::Options {
            lang_version: (2, 4),
            per_entry_point_map: [(ENTRY_POINT.into(), resources)].into(),
            fake_missing_bindings: false,
            bounds_check_policies: BoundsCheckPolicies {
                index: BoundsCheckPolicy::Restrict,
                buffer: BoundsCheckPolicy::Restrict,
                ..Default::default()
            },
            zero_initialize_workgroup_memory: false,
            force_loop_bounding: RUNTIME_CHECKS.force_loop_bounding,
            ..Default::default()
        };
        let written = msl::write_string(&self.module, &self.info, &options, &Default::default());
        written.map(|(text, _)| text).map_err(invalid)
    }

    fn bindings<T>(
        &self,
        target: impl Fn(usize, BufferBindingType) -> T,
    ) -> impl Iterator<Item = (ResourceBinding, T)> {
        self.buffers.iter().enumerate().map(move |(index, &kind)| {
            (ResourceBinding { group: 0, binding: index as u32 }, target(index, kind))
        })
    }
}

fn invalid(cause: impl std::fmt::Display) -> Error {
    Error::Run(format!("a kernel could not be translated: {cause}"))
}
