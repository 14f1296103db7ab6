"""Deterministic reference: Navier-Stokes outside a circle of radius 1 in a stream U(t) along x1.

Fourier in the angle, Chebyshev in log r, third-order semi-implicit BDF. The circle may spin.
It holds only while the vorticity stays inside the radius `outer`.
"""

import numpy as np
from scipy import fft
from scipy.interpolate import BarycentricInterpolator

from validation.spectral import BDF, chebyshev, mul


def by_mode(matrices, z):
    pairs = np.ascontiguousarray(z.T).view(float).reshape(*z.T.shape, 2)
    return (matrices @ pairs).view(complex)[..., 0].T


class Cylinder:
    def __init__(
        self,
        nu,
        outer,
        angles,
        radii,
        dt,
        stream=lambda t: 1.0,
        spin=lambda t: 0.0,
        omega0=lambda x, y: 0 * x,
    ):
        self.nu, self.dt, self.angles, self.stream, self.spin, self.t = (
            nu,
            dt,
            angles,
            stream,
            spin,
            0.0,
        )
        xi, d, self.w = chebyshev(radii, np.log(outer))
        self.xi, self.d = -xi, -d
        self.r = np.exp(self.xi)[:, None]
        self.k = np.arange(angles // 3)
        self.eye = np.eye(radii + 1)
        self.laplace = self.d @ self.d - self.k[:, None, None] ** 2 * self.eye
        poisson = self.laplace.copy()
        poisson[:, 0], poisson[:, -1] = self.eye[0], self.d[-1] + self.k[:, None] * self.eye[-1]
        self.poisson = np.linalg.inv(poisson)
        self.moment = self.w[:, None] * self.r ** (2 - self.k)
        z = self.r * np.exp(2j * np.pi * np.arange(angles) / angles)
        self.omega = self.modes(omega0(z.real, z.imag))
        self.circulation = (self.moment[:, 0] @ self.omega[:, 0]).real  # at infinity, over 2 pi
        self.past, self.order = [], 0

    def modes(self, f):
        return fft.rfft(f, axis=1)[:, : len(self.k)] / self.angles

    def values(self, z):
        return fft.irfft(z, self.angles, axis=1) * self.angles

    def psi(self):
        rhs = -self.r**2 * self.omega
        rhs[0] = rhs[-1] = 0
        rhs[-1, 0] = -self.circulation
        psi = by_mode(self.poisson, rhs)
        psi[:, 1] += -0.5j * self.stream(self.t) * (self.r - 1 / self.r)[:, 0]
        return psi

    def step(self):
        psi, omega, ik = self.psi(), self.omega, 1j * self.k
        rate = self.values(mul(self.d, psi)) * self.values(ik * omega) - self.values(
            ik * psi
        ) * self.values(mul(self.d, omega))
        self.past = [(omega * self.r**2, self.modes(rate))] + self.past[:2]
        a0, a, b = BDF[len(self.past)]
        if self.order != len(self.past):
            self.order = len(self.past)
            implicit = a0 / self.dt * self.r**2 * self.eye - self.nu * self.laplace
            implicit[:, 0], implicit[:, -1] = self.moment.T, self.eye[-1]  # no slip; none far out
            self.implicit = np.linalg.inv(implicit)
        rhs = sum(ai / self.dt * w + bi * r for ai, bi, (w, r) in zip(a, b, self.past))
        self.t += self.dt
        rhs[0] = rhs[-1] = 0
        rhs[0, 0], rhs[0, 1] = self.circulation - self.spin(self.t), 1j * self.stream(self.t)
        self.omega = by_mode(self.implicit, rhs)

    def impulse(self):
        """The integrals of x2 omega and -x1 omega. The force is minus their rate."""
        m = 2 * np.pi * (self.w * self.r[:, 0] ** 3) @ self.omega[:, 1]
        return -m.imag, -m.real

    def sample(self, x, y):
        """u1, u2, omega at points; NaN inside the circle."""
        r, angle = np.hypot(x, y).ravel(), np.arctan2(y, x).ravel()
        across = BarycentricInterpolator(self.xi, self.eye)(np.log(np.maximum(r, 1)))
        along = np.exp(1j * np.outer(angle, self.k)) * np.where(self.k > 0, 2, 1)
        psi = self.psi()
        radial, around, omega = (
            np.where(r < 1, np.nan, ((across @ z) * along).sum(1).real)
            for z in (1j * self.k * psi / self.r, -mul(self.d, psi) / self.r, self.omega)
        )
        u = (radial + 1j * around) * np.exp(1j * angle)
        return [f.reshape(np.shape(x)) for f in (u.real, u.imag, omega)]
