//! The machine's GPU adapters, and which of them a run takes.

use super::cuda;
use crate::error::{Error, Result};
use crate::snapshot::Precision;
use std::sync::OnceLock;
use wgpu::Adapter;

/// Names the adapter where `--device` does not.
pub const DEVICE_VARIABLE: &str = "TWOFLUID_DEVICE";

pub const NO_ADAPTER: &str = "no GPU adapter was found. Install your GPU's Vulkan, Metal or DirectX 12 \
    driver, or use `--backend cpu`. Without a GPU, Mesa's software driver (`mesa-vulkan-drivers` on \
    Debian and Ubuntu) runs the same kernels slowly";

/// All adapters, the most promising first.
pub fn adapters() -> &'static [Adapter] {
    // Some drivers crash when instances come and go on several threads, so there is only one.
    static ADAPTERS: OnceLock<Vec<Adapter>> = OnceLock::new();
    ADAPTERS.get_or_init(|| {
        let flags = wgpu::InstanceFlags::empty();
        let descriptor = wgpu::InstanceDescriptor {
            flags,
            ..wgpu::InstanceDescriptor::new_without_display_handle()
        };
        let instance = wgpu::Instance::new(descriptor.with_env());
        let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
        adapters.sort_by_key(|adapter| {
            let info = adapter.get_info();
            preference(info.device_type, info.backend)
        });
        adapters
    })
}

/// Lowest first. DirectX 12 comes after Vulkan, since its compiler FXC is many times slower.
fn preference(device_type: wgpu::DeviceType, backend: wgpu::Backend) -> (u8, bool) {
    let rank = match device_type {
        wgpu::DeviceType::DiscreteGpu => 0,
        wgpu::DeviceType::IntegratedGpu => 1,
        wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => 2,
        wgpu::DeviceType::Cpu => 3,
    };
    (rank, backend == wgpu::Backend::Dx12)
}

pub fn is_hardware(adapter: &Adapter) -> bool {
    adapter.get_info().device_type != wgpu::DeviceType::Cpu
}

pub fn offers(adapter: &Adapter, precision: Precision) -> bool {
    precision == Precision::F32 || adapter.features().contains(wgpu::Features::SHADER_F64)
}

pub fn describe(adapter: &Adapter) -> String {
    let info = adapter.get_info();
    let kind = if is_hardware(adapter) { "" } else { ", software" };
    format!("{} [{:?}{kind}]", info.name, info.backend)
}

/// The adapters that a job may use, the most promising first.
pub struct Allowed {
    pub adapters: Vec<&'static Adapter>,
    /// Whether the user named them, rather than a scheduler or nobody.
    pub are_named: bool,
    /// Whether `CUDA_VISIBLE_DEVICES` decided them.
    pub follow_cuda: bool,
    pub warning: Option<String>,
}

impl Allowed {
    /// By `--device`, or else [`DEVICE_VARIABLE`], or else `CUDA_VISIBLE_DEVICES`.
    pub fn new(device: Option<&str>) -> Result<Self> {
        let variable =
            |name| std::env::var_os(name).map(|text| text.to_string_lossy().into_owned());
        let from_variable = variable(DEVICE_VARIABLE).filter(|text| !text.trim().is_empty());
        let named = (device.map(|text| ("--device", text)))
            .or(from_variable.as_deref().map(|text| (DEVICE_VARIABLE, text)));
        let all = adapters().iter().collect();
        let mut allowed =
            Self { adapters: all, are_named: named.is_some(), follow_cuda: false, warning: None };
        if let Some((source, text)) = named {
            allowed.adapters = find(source, text)?;
        } else if let Some(list) = variable(cuda::VISIBLE_DEVICES) {
            match cuda::visible(adapters(), &list, variable(cuda::DEVICE_ORDER).as_deref()) {
                Ok(visible) => (allowed.adapters, allowed.follow_cuda) = (visible, true),
                Err(reason) => {
                    allowed.warning = Some(format!(
                        "{}={list} cannot be honoured: {reason}. Name this job's GPU with \
                         {DEVICE_VARIABLE} or `--device`; `twofluid devices` lists them",
                        cuda::VISIBLE_DEVICES
                    ));
                }
            }
        }
        Ok(allowed)
    }

    pub fn has_hardware(&self, precision: Precision) -> bool {
        self.adapters.iter().any(|adapter| is_hardware(adapter) && offers(adapter, precision))
    }

    /// The ranks on one machine take the adapters that suit in turn.
    pub fn choose(&self, precision: Precision, turn: usize) -> Result<&'static Adapter> {
        let Some(&best) = self.adapters.first() else {
            return Err(Error::Input(if adapters().is_empty() {
                NO_ADAPTER.into()
            } else {
                format!(
                    "{} gives this job no GPU. Ask the scheduler for one, or use `--backend cpu`",
                    cuda::VISIBLE_DEVICES
                )
            }));
        };
        let suitable = (self.adapters.iter().copied()).filter(|adapter| {
            is_hardware(adapter) == is_hardware(best) && offers(adapter, precision)
        });
        // One card can be listed under several APIs, and an integrated GPU would hold the rest back.
        let kind = |adapter: &Adapter| (adapter.get_info().backend, adapter.get_info().device_type);
        let first_kind = suitable.clone().next().map(kind);
        suitable.filter(|adapter| Some(kind(adapter)) == first_kind).cycle().nth(turn).ok_or_else(
            || {
                Error::Input(format!(
                    "{} does not offer f64. Use `--precision f32`, or `--backend cpu` for f64",
                    describe(best)
                ))
            },
        )
    }
}

/// The adapters that `text` names, or that its comma-separated entries do.
fn find(source: &str, text: &str) -> Result<Vec<&'static Adapter>> {
    if adapters().is_empty() {
        return Err(Error::Input(NO_ADAPTER.into()));
    }
    // An adapter's own name may hold a comma.
    let each = || text.split(',').map(matching).collect::<Option<Vec<_>>>();
    matching(text).or_else(|| Some(each()?.concat())).ok_or_else(|| {
        let line = |(index, adapter)| format!("\n  {index}: {}", describe(adapter));
        Error::Input(format!(
            "{source} `{text}` matches no adapter. Give an index, part of a name, a PCI address or a UUID:{}",
            adapters().iter().enumerate().map(line).collect::<String>()
        ))
    })
}

/// At least one adapter, by index, PCI address, UUID or part of the name.
fn matching(entry: &str) -> Option<Vec<&'static Adapter>> {
    let entry = entry.trim().to_lowercase();
    // A small number is an index, even a mistaken one, and not a piece of some version number.
    if let Ok(index) = entry.parse::<u8>() {
        return adapters().get(usize::from(index)).map(|adapter| vec![adapter]);
    }
    let is_named = |adapter: &&Adapter| {
        // Tools write the PCI domain with four digits or eight, or leave it out.
        let address = format!("0000{}", adapter.get_info().device_pci_bus_id);
        describe(adapter).to_lowercase().contains(&entry)
            || (entry.contains(':') && address.ends_with(&entry))
            || cuda::has_uuid(adapter, &entry)
    };
    Some(adapters().iter().filter(is_named).collect::<Vec<_>>()).filter(|found| !found.is_empty())
}

#[cfg(test)]
mod tests {
    use super::preference;
    use wgpu::Backend::{Dx12, Vulkan};
    use wgpu::DeviceType::{Cpu, DiscreteGpu, IntegratedGpu};

    #[test]
    fn a_card_is_taken_through_vulkan_before_directx_and_before_any_lesser_device() {
        let order =
            [(DiscreteGpu, Vulkan), (DiscreteGpu, Dx12), (IntegratedGpu, Vulkan), (Cpu, Vulkan)];
        assert!(order.map(|(kind, backend)| preference(kind, backend)).is_sorted_by(|a, b| a < b));
    }
}
