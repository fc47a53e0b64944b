//! The shaders share their struct layouts with the host. `tests/compilers` judges their validity.

use crate::solver::field::Scalar;
use crate::solver::gpu::control::{DeviceClock, Report, SlabInfo};
use crate::solver::gpu::translate::Shader;
use crate::solver::tests::*;
use crate::{Backend, Case, Precision};
use std::mem::offset_of;

fn kernels(case: &Case, precision: Precision) -> [(&'static str, String); 2] {
    setup(case, (Backend::Cpu, precision)).variant(case).kernels()
}

/// A struct's size, and each field's name and offset.
type StructLayout = (usize, Vec<(String, usize)>);

macro_rules! host_layout {
    ($type:ty: $($field:ident),*) => {
        (size_of::<$type>(), vec![$((stringify!($field).to_string(), offset_of!($type, $field))),*])
    };
}

fn shader_layout(module: &naga::Module, name: &str) -> StructLayout {
    let (_, found) =
        module.types.iter().find(|(_, found)| found.name.as_deref() == Some(name)).unwrap();
    let naga::TypeInner::Struct { members, span } = &found.inner else {
        panic!("{name} is no struct")
    };
    (
        *span as usize,
        members
            .iter()
            .map(|member| (member.name.clone().unwrap(), member.offset as usize))
            .collect(),
    )
}

fn check_layouts<S: Scalar>() {
    let [(_, stage), _] = kernels(&Case::load("helium-bubble").unwrap(), S::PRECISION);
    let module = Shader::parse(&stage).unwrap_or_else(|error| panic!("{error}")).module;
    let clock = host_layout!(DeviceClock<S>: dt, rate, tick, ticks_per_time, remaining_high, remaining_low, steps_left,
        status, pass_index, tries, halvings, attempt, start_copy, source_copy, target_copy, shorter_steps);
    let report = host_layout!(Report: unphysical, beyond_help, first_order, sturdy_flux);
    let slab = host_layout!(SlabInfo: cells, first, strides, pitch, mark_strides, first_mark, origin, copy_len,
        low_sides, first_rate, high_sides, first_tile, tiles, exponent_mask);
    for (name, host) in [("Clock", clock), ("Report", report), ("Slab", slab)] {
        assert_eq!(shader_layout(&module, name), host, "{name}");
    }
}

#[test]
fn host_and_shader_structs_are_laid_out_alike() {
    check_layouts::<f32>();
    check_layouts::<f64>();
}
