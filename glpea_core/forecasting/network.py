"""The paper's network (section 3.5.3)."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import torch
from torch import Tensor, nn

from glpea_core.forecasting.features import FEATURES, Examples
from glpea_core.forecasting.gaps import MAX_HORIZON
from glpea_core.model.checks import Array

LEARNING_RATE = 0.005
_THREAD_COUNT = threading.RLock()


class Network(nn.Module):
    """One LSTM layer, dropout and a linear head. It never draws from torch's global generator."""

    def __init__(self, units: int, dropout: float, seed: int) -> None:
        super().__init__()
        self.dropout = dropout
        self.generator = torch.Generator().manual_seed(seed)
        self.lstm = nn.LSTM(FEATURES, units, batch_first=True, device="meta")
        self.head = nn.Linear(units, MAX_HORIZON, device="meta")
        weights = {name: torch.zeros(meta.shape) for name, meta in self.state_dict().items()}
        self.load_state_dict(weights, assign=True)
        for weight in self.lstm.parameters():  # The head stays zero: untrained, it adds nothing.
            nn.init.uniform_(weight, -(units**-0.5), units**-0.5, self.generator)

    def forward(self, inputs: Tensor) -> Tensor:
        states, _ = self.lstm(inputs)
        if self.training:
            kept = torch.rand(states.shape, generator=self.generator) >= self.dropout
            states = states * kept / (1 - self.dropout)
        return self.head(states)


class Learner:
    """Networks in training: one for all furnaces if `shared`, or else one for each."""

    def __init__(self, data: Examples, units: int, dropout: float, shared: bool, seed: int) -> None:
        self.groups = [slice(None)] if shared else [slice(j, j + 1) for j in range(len(data.base))]
        self.networks = [Network(units, dropout, seed + j) for j in range(len(self.groups))]
        self.inputs, self.targets = _tensor(data.inputs), _tensor(data.targets)
        weights = [weight for network in self.networks for weight in network.parameters()]
        self.optimizer = torch.optim.Adam(weights, LEARNING_RATE, fused=True)

    def learn(self) -> None:
        """One epoch: a step down the mean squared error of all known targets."""
        with _one_thread(), torch.enable_grad():
            self.optimizer.zero_grad()
            errors = (self._outputs(self.inputs, training=True) - self.targets).nan_to_num()
            errors.square().mean(dim=(1, 2)).sum().backward()
            self.optimizer.step()

    def predict(self, data: Examples) -> Array:
        """(M, T, 24) factors forecast from each month."""
        with _one_thread(), torch.no_grad():
            outputs = self._outputs(_tensor(data.inputs), training=False)
        return data.base + data.unit * outputs.numpy()

    def _outputs(self, inputs: Tensor, training: bool) -> Tensor:
        pairs = zip(self.networks, self.groups, strict=True)
        return torch.cat([network.train(training)(inputs[group]) for network, group in pairs])


def _tensor(values: Array) -> Tensor:
    """Clipped, so that one wild month cannot swamp the rest or overflow single precision."""
    return torch.from_numpy(np.ascontiguousarray(values.clip(-10, 10), dtype=np.float32))


@contextmanager
def _one_thread() -> Iterator[None]:
    """More threads slow a network this small, and would change its sums' rounding."""
    with _THREAD_COUNT:
        before = torch.get_num_threads()
        torch.set_num_threads(1)
        try:
            yield
        finally:
            torch.set_num_threads(before)
