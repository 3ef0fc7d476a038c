"""Draw the picture in the README."""

from pathlib import Path

import numpy as np

from skbreak import GLSUnitRootTest
from skbreak.datasets import load_nelson_plosser

y = np.log(load_nelson_plosser()["cpi"]).rename("US consumer prices, log")
figure = GLSUnitRootTest().fit(y).plot().figure
figure.set_size_inches(7, 2.8)
figure.savefig(Path(__file__).with_name("picture.png"), dpi=100)
