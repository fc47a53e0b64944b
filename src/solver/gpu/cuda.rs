//! Which adapters `CUDA_VISIBLE_DEVICES` names. Job schedulers hand out GPUs by it, and Vulkan
//! ignores it.

use wgpu::Adapter;

pub const VISIBLE_DEVICES: &str = "CUDA_VISIBLE_DEVICES";
pub const DEVICE_ORDER: &str = "CUDA_DEVICE_ORDER";

const NVIDIA: u32 = 0x10de;

/// What schedulers set for a job that has no GPU.
const NO_DEVICES: [&str; 3] = ["", "-1", "NoDevFiles"];

/// The adapters that `list` leaves visible, or why they cannot be told. `order` is the value of
/// [`DEVICE_ORDER`].
pub fn visible<'a>(
    adapters: &'a [Adapter],
    list: &str,
    order: Option<&str>,
) -> Result<Vec<&'a Adapter>, String> {
    let is_nvidia = |adapter: &&Adapter| adapter.get_info().vendor == NVIDIA;
    if NO_DEVICES.contains(&list.trim()) {
        let is_software =
            |adapter: &&Adapter| adapter.get_info().device_type == wgpu::DeviceType::Cpu;
        return Ok(adapters.iter().filter(is_software).collect());
    }
    let first = adapters.iter().find(is_nvidia).ok_or("no NVIDIA adapter was found")?.get_info();
    // A card is listed once for each graphics API.
    let mut cards: Vec<_> = (adapters.iter().filter(is_nvidia))
        .filter(|adapter| adapter.get_info().backend == first.backend)
        .collect();
    cards.sort_by_key(|card| card.get_info().device_pci_bus_id);
    let all =
        |test: &dyn Fn(wgpu::AdapterInfo) -> bool| cards.iter().all(|card| test(card.get_info()));
    // CUDA numbers cards by its guess of their speed, and equal ones by PCI address.
    let by_address = order == Some("PCI_BUS_ID") || all(&|card| card.device == first.device);
    let is_ordered =
        cards.len() == 1 || (by_address && all(&|card| !card.device_pci_bus_id.is_empty()));

    let card = |entry: &str| match entry.parse::<usize>() {
        Ok(_) if !is_ordered => Err(format!(
            "CUDA's numbering of these cards is known only by PCI address, with {DEVICE_ORDER}=PCI_BUS_ID"
        )),
        Ok(index) => cards.get(index).copied().ok_or(format!("there is no NVIDIA adapter {index}")),
        Err(_) => (cards.iter().copied().find(|card| has_uuid(card, entry)))
            .ok_or(format!("no adapter has the UUID `{entry}`")),
    };
    list.split(',').map(str::trim).map(card).collect()
}

/// Whether `text` is the adapter's [`uuid`], or the start of it.
pub fn has_uuid(adapter: &Adapter, text: &str) -> bool {
    text.len() > "GPU-".len()
        && uuid(adapter).is_some_and(|uuid| uuid.to_lowercase().starts_with(&text.to_lowercase()))
}

/// The device's UUID, as `nvidia-smi -L` writes it.
#[cfg(target_os = "linux")]
pub fn uuid(adapter: &Adapter) -> Option<String> {
    use ash::vk;
    // SAFETY: the handles are only used to read properties, while the adapter lives.
    let vulkan = unsafe { adapter.as_hal::<wgpu::hal::api::Vulkan>() }?;
    let (instance, device) = (vulkan.shared_instance(), vulkan.raw_physical_device());
    let device_version = vulkan.physical_device_capabilities().properties().api_version;
    if instance.instance_api_version().min(device_version) < vk::API_VERSION_1_1 {
        return None;
    }
    let mut identity = vk::PhysicalDeviceIDProperties::default();
    let mut properties = vk::PhysicalDeviceProperties2::default().push_next(&mut identity);
    // SAFETY: the call and both structs are part of Vulkan 1.1.
    unsafe { instance.raw_instance().get_physical_device_properties2(device, &mut properties) };
    let digits = format!("{:032x}", u128::from_be_bytes(identity.device_uuid));
    let groups = [0..8, 8..12, 12..16, 16..20, 20..32].map(|range| &digits[range]);
    Some(format!("GPU-{}", groups.join("-")))
}

#[cfg(not(target_os = "linux"))]
pub fn uuid(_: &Adapter) -> Option<String> {
    None
}
