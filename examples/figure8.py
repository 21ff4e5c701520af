"""The paper's Figure 8 for ERK4: three kinds of repartitioning on the ZDS equation."""

import matplotlib.pyplot as plt
import numpy as np

import phistep

kinds = {"D = −diag(|k|³)": [f"spectral:pi/{n}" for n in (2048, 512, 128, 32)],
         "D = −diag(k²)": [f"laplacian:pi/{n}" for n in (256, 64, 16, 4)],
         "D = −I": [f"shift:{size}" for size in (1, 2, 4, 8)]}
steps = np.round(np.logspace(2, 5, 12)).astype(int)

figure, panels = plt.subplots(1, 3, figsize=(12, 4), sharey=True, layout="constrained")
for panel, (title, stabilizers) in zip(panels, kinds.items()):
    table = phistep.converge("zds", method="erk4", stabilize=["none", *stabilizers], steps=steps)
    for name in ["none", *stabilizers]:
        runs = table["stabilize"] == name
        panel.loglog(table["h"][runs], table["error"][runs], "o-", markersize=4, label=name)
    panel.set(title=title, xlabel="step size h", ylim=(1e-13, 10))
    panel.legend()
panels[0].set_ylabel("relative error")
figure.savefig("figure8.png")
