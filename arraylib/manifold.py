"""The array manifold: each element's own response in M directions, as the columns of a matrix."""

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._evaluate.blocks import SCALAR_TERM, refuse_if_endless, slices
from ._evaluate.lattice import phase_leads
from .arrays import Array, distinct_elements
from .coordinates import HORIZON, angles_of, radial, standard, tangents
from .elements import Element, Isotropic
from .patterns import MIRROR, pattern_of
from .sums import element_fields

_BLOCK = 2**16  # entries of the matrix at a time, so that a block stays in the processor's cache


def has_array_factor(array: Array) -> bool:
    """Whether the pattern is one element's times the array factor."""
    one_way = not array._turned or bool((array.rotations == array.rotations[0]).all())
    same = one_way or isinstance(array.element, Isotropic)
    return same and not array.ground and not isinstance(array.element, tuple)


def responses(array: Array, r: np.ndarray) -> np.ndarray:
    """The field of each element at unit weight, with shape (N, 3, M), in directions (3, M)."""
    if array.ground:
        free = array.replace(ground=False)
        images = MIRROR[:, None] * responses(free, MIRROR[:, None] * r)
        return (responses(free, r) - images) * (r[2] > -HORIZON)
    fields = np.empty((len(array), *r.shape), complex)
    for element, index in distinct_elements(array):
        if isinstance(element, Array):  # One by one, since point sources do not rotate with it.
            angles = angles_of(r)
            for n in np.arange(len(array))[index]:
                one = Array(array.positions[[n]], element=element, rotations=array.rotations[n])
                components = pattern_of(one).components(*angles, r)
                fields[n] = np.einsum("cm,cxm->xm", components, tangents(*angles))
        else:
            is_rotated = array._turned and not isinstance(element, Isotropic)
            rotations = array.rotations[index] if is_rotated else np.eye(3)[None]
            fields[index] = element_fields(array.positions[index], element, rotations, r)
    return fields


def steering_vectors(
    array: Array, theta: np.ndarray, phi: np.ndarray, wave: np.ndarray | None = None
) -> np.ndarray:
    """The signals (N, M) from a wave (E_θ, E_φ), or from the polarisation received best."""
    theta, phi = standard(theta, phi)
    r = radial(theta, phi)
    if has_array_factor(array):
        response = _received(_own_field(array, theta, phi)[None], wave)
        return response * phase_leads(array.positions, r)
    fields = np.einsum("nxm,cxm->ncm", responses(array, r), np.array(tangents(theta, phi)))
    return _received(fields, wave)


def projected_power(
    array: Array, basis: np.ndarray, theta: ArrayLike, phi: ArrayLike
) -> np.ndarray:
    """Σ|bᴴa|² over the columns b of `basis`, with aᴴa = N. It is 0 only where a is."""
    shape = _checks.common_shape(theta, phi)
    theta, phi = _checks.radians("theta", theta), _checks.radians("phi", phi)
    theta = np.broadcast_to(theta, shape).ravel()
    phi = phi if phi.ndim == 0 else np.broadcast_to(phi, shape).ravel()
    refuse_if_endless(theta.size * (SCALAR_TERM * len(array) + basis.size))
    power, adjoint = np.empty(theta.size), basis.conj().T
    least = (np.finfo(float).eps * np.abs(basis).max()) ** 2  # keeps 1/power finite at a null
    for _, part in slices(1, theta.size, terms=_BLOCK // len(array)):
        a, is_received = _normalised(array, theta[part], phi[part] if phi.ndim else phi)
        projections = (adjoint @ a).view(float)  # real and imaginary parts, side by side
        squares = np.einsum("km,km->m", projections, projections)
        power[part] = np.maximum(squares[::2] + squares[1::2], least) * is_received
    return power.reshape(shape)


def _normalised(array: Array, theta: np.ndarray, phi: np.ndarray) -> tuple[np.ndarray, ArrayLike]:
    """The steering vectors with aᴴa = N, and whether anything is received."""
    if has_array_factor(array):
        leads = phase_leads(array.positions, radial(theta, phi))
        if isinstance(array.element, Isotropic):
            return leads, True
        return leads, _own_field(array, *standard(theta, phi)).any(axis=0)
    a = steering_vectors(array, theta, phi)
    length = np.linalg.norm(a, axis=0) / np.sqrt(len(array))
    return a / np.where(length > 0, length, 1), length > 0


def _own_field(array: Array, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
    """(F_θ, F_φ) of one of the equal elements, at the origin."""
    element = array.element
    if isinstance(element, Isotropic) or (isinstance(element, Element) and not array._turned):
        return np.array(element._components(theta, phi), complex)
    one = Array([[0, 0, 0]], element=element, rotations=array.rotations[0])
    return np.array(pattern_of(one).components(theta, phi, radial(theta, phi)), complex)


def _received(fields: np.ndarray, wave: np.ndarray | None) -> np.ndarray:
    """F·E (N, M), with no conjugate, from fields (N, 2, M), for this wave or the best one."""
    if wave is not None:
        return np.einsum("ncm,c->nm", fields, wave)
    if not fields[:, 1].any():
        return fields[:, 0]
    # The wave that delivers the most power is the strongest eigenvector of Σ F* Fᵀ.
    coherency = np.einsum("ncm,ndm->mcd", fields.conj(), fields)
    best = np.linalg.eigh(coherency).eigenvectors[:, :, -1].T
    # Its phase is free: make its larger component real and positive, E_θ in a tie.
    larger = np.where(np.abs(best[0]) > np.abs(best[1]) - 1e-9, best[0], best[1])
    return (fields * best * np.abs(larger) / larger).sum(axis=1)
