"""Moves a noisy point cloud by gradient descent until a dense loop stands out.

    python examples/loop.py [PICTURE.png] [--steps 300]

The loss is the first landscape of degree 1 of function-Rips, whose function is a codensity. A loop
scores only where it is both wide and dense, so a ring of a few stray points does not. It needs
PyTorch and matplotlib.
"""

import argparse

import matplotlib.pyplot as plt
import torch

import bipers
import bipers.torch

NEIGHBOURS = 8
WINDOW = bipers.Window((0, 0), (0.5, 1.5), normalize=True)


def codensity(points: torch.Tensor) -> torch.Tensor:
    """The mean distance from each point to its nearest neighbours."""
    distances = torch.cdist(points, points, compute_mode="donot_use_mm_for_euclid_dist")
    return distances.topk(NEIGHBOURS + 1, largest=False).values[:, 1:].mean(1)


def landscape(points: torch.Tensor) -> torch.Tensor:
    diagram = bipers.torch.diagram(bipers.torch.rips(points, codensity(points)), degree=1)
    return bipers.torch.landscape(diagram, WINDOW, levels=1, resolution=48)[0]


def descend(start: torch.Tensor, steps: int) -> torch.Tensor:
    points = start.clone().requires_grad_()
    optimizer = torch.optim.Adam([points], lr=0.02)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimizer, steps)
    for _ in range(steps):
        # The second term keeps the points in the unit disc, as the loop would grow without end.
        loss = -landscape(points).square().mean().sqrt() + (points.norm(dim=1) - 1).relu().mean()
        optimizer.zero_grad()
        torch.autograd.backward(loss)
        optimizer.step()
        schedule.step()
    return points.detach()


def draw(clouds: dict[str, torch.Tensor], path: str) -> None:
    figure, axes = plt.subplots(2, 2, figsize=(7.6, 6.4), layout="constrained")
    top = max(landscape(points).max().item() for points in clouds.values())
    (left, bottom), (right, upper) = WINDOW.low, WINDOW.high
    for (title, points), (above, below) in zip(clouds.items(), axes.T, strict=True):
        dots = above.scatter(*points.T, c=codensity(points), s=14, vmin=left, vmax=right)
        above.set(title=title, xlim=(-1.2, 1.2), ylim=(-1.2, 1.2), aspect="equal")
        heat = below.imshow(
            landscape(points).T,
            cmap="Blues",
            vmin=0,
            vmax=top,
            origin="lower",
            extent=(left, right, bottom, upper),
        )
        below.set(xlabel="codensity", ylabel="distance", aspect=right / upper)
    figure.colorbar(dots, ax=axes[0], label="codensity")
    figure.colorbar(heat, ax=axes[1], label="first landscape of degree 1")
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("picture", nargs="?", default="loop.png")
    parser.add_argument("--steps", type=int, default=300)
    arguments = parser.parse_args()
    torch.manual_seed(0)
    angles, radii = 2 * torch.pi * torch.rand(150), torch.rand(150).sqrt()
    start = (radii * torch.stack([angles.cos(), angles.sin()])).T.double()
    clouds = {"before": start, "after": descend(start, arguments.steps)}
    for title, points in clouds.items():
        print(f"{title}: the landscape peaks at {landscape(points).max():.3f}")
    draw(clouds, arguments.picture)


if __name__ == "__main__":
    main()
