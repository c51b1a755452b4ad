//! Transforms in three dimensions (CSS Transforms 2 §21).

/// Rows, which apply to a column of x, y, z and w.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matrix3d(pub [[f64; 4]; 4]);

impl std::ops::Mul for Matrix3d {
    type Output = Matrix3d;

    /// `inner` applies first.
    fn mul(self, inner: Matrix3d) -> Matrix3d {
        Matrix3d(self.0.map(|row| std::array::from_fn(|column| (0..4).map(|at| row[at] * inner.0[at][column]).sum())))
    }
}

impl Matrix3d {
    pub const IDENTITY: Matrix3d = Matrix3d::translation(0.0, 0.0, 0.0);

    pub const fn translation(x: f64, y: f64, z: f64) -> Matrix3d {
        Matrix3d([[1.0, 0.0, 0.0, x], [0.0, 1.0, 0.0, y], [0.0, 0.0, 1.0, z], [0.0, 0.0, 0.0, 1.0]])
    }

    pub fn plane([a, b, c, d, e, f]: [f64; 6]) -> Matrix3d {
        Matrix3d([[a, c, 0.0, e], [b, d, 0.0, f], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]])
    }

    /// For an eye at this distance in px, which counts as at least 1.
    pub fn perspective(distance: f64) -> Matrix3d {
        let mut matrix = Matrix3d::IDENTITY;
        matrix.0[3][2] = -distance.max(1.0).recip();
        matrix
    }

    pub fn rotation(axis: [f64; 3], degrees: f64) -> Matrix3d {
        let length = axis.iter().map(|term| term * term).sum::<f64>().sqrt();
        if !length.is_normal() {
            return Matrix3d::IDENTITY;
        }
        let [x, y, z] = axis.map(|term| term / length);
        let (sin, cos) = degrees.to_radians().sin_cos();
        let rest = 1.0 - cos;
        Matrix3d([
            [cos + x * x * rest, x * y * rest - z * sin, x * z * rest + y * sin, 0.0],
            [x * y * rest + z * sin, cos + y * y * rest, y * z * rest - x * sin, 0.0],
            [x * z * rest - y * sin, y * z * rest + x * sin, cos + z * z * rest, 0.0],
            [0.0, 0.0, 0.0, 1.0],
        ])
    }

    /// Whether it makes near things larger than far ones.
    pub fn has_perspective(&self) -> bool {
        self.0[3] != Matrix3d::IDENTITY.0[3]
    }

    /// Whether it makes parallel lines of the page converge.
    pub fn tapers(&self) -> bool {
        self.0[3][0].abs().max(self.0[3][1].abs()) > 1e-9
    }

    /// What it does on the page near the origin, as the terms of `matrix()`. What lies behind the eye shrinks to nothing.
    pub fn flat(&self) -> [f64; 6] {
        let [[a, c, _, e], [b, d, _, f], _, [p, q, _, w]] = self.0;
        if w <= 0.0 {
            return [0.0; 6];
        }
        let (x, y) = (e / w, f / w);
        [(a - x * p) / w, (b - y * p) / w, (c - x * q) / w, (d - y * q) / w, x, y]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_halfway_to_the_eye_looks_twice_as_large() {
        let near = Matrix3d::perspective(100.0) * Matrix3d::translation(10.0, 0.0, 50.0);
        assert_eq!((near.flat(), near.tapers()), ([2.0, 0.0, 0.0, 2.0, 20.0, 0.0], false));
        assert!((Matrix3d::perspective(100.0) * Matrix3d::rotation([0.0, 1.0, 0.0], 30.0)).tapers());
    }
}
