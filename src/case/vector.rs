//! Vectors in space.

pub type Vector = [f64; 3];

pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub fn length(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

/// `from` plus `distance` times `direction`.
pub fn moved(from: Vector, direction: Vector, distance: f64) -> Vector {
    [0, 1, 2].map(|axis| from[axis] + distance * direction[axis])
}

pub fn between(from: Vector, to: Vector) -> Vector {
    moved(to, from, -1.0)
}

pub fn unit(a: Vector) -> Vector {
    let length = length(a);
    a.map(|component| component / length)
}

pub fn along(axis: usize) -> Vector {
    [0, 1, 2].map(|other| f64::from(other == axis))
}
