//! `twofluid devices`

use super::arguments::mebibytes;
use crate::snapshot::Precision;
use crate::solver::gpu::adapter::{NO_ADAPTER, adapters, describe, offers};
use crate::solver::gpu::cuda::uuid;
use twofluid_kernels::InstructionSet;

pub fn run() {
    let yes_or_no = |offered: bool| if offered { "yes" } else { "no" };
    for (index, adapter) in adapters().iter().enumerate() {
        let (info, limits) = (adapter.get_info(), adapter.limits());
        show!("{index}: {}", describe(adapter));
        show!("   driver             {} {}", info.driver, info.driver_info);
        if !info.device_pci_bus_id.is_empty() {
            show!("   PCI address        {}", info.device_pci_bus_id);
        }
        if let Some(uuid) = uuid(adapter) {
            show!("   UUID               {uuid}");
        }
        show!("   f64                {}", yes_or_no(offers(adapter, Precision::F64)));
        show!(
            "   timestamp queries  {}",
            yes_or_no(adapter.features().contains(wgpu::Features::TIMESTAMP_QUERY))
        );
        show!("   largest binding    {}", mebibytes(limits.max_storage_buffer_binding_size));
        show!("   largest buffer     {}", mebibytes(limits.max_buffer_size));
        show!("   workgroup memory   {} KiB", limits.max_compute_workgroup_storage_size >> 10);
        show!("   workgroups an axis {}", limits.max_compute_workgroups_per_dimension);
    }
    if adapters().is_empty() {
        tell!("{NO_ADAPTER}");
    }
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    show!("cpu: {threads} threads, {}", InstructionSet::available()[0].name());
}
