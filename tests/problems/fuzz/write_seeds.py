"""Writes the seeds and the dictionary of each fuzzer: write_seeds.py FOLDER."""

import os
import shutil
import sys
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

SOURCE = Path(__file__).resolve().parents[3]

TABLES = [
    "1\n2\n3\n4\n",
    "1 + 2i 3 - 4 I (1,2) 1.5D-3\n",
    "A title\r\nx (m);u\r\n0;0,5\r\n1;1,5\r\n2;2\r\n3;1\r\n4;0,5\r\n",
    "t,x,u_re,u_im\n" + "".join(f"{t},{x},1,{x}\n" for t in (0, 1) for x in range(4)),
    "X,Y,U,V\n" + "".join(f"{x},{y},1,{x}\n" for y in range(3) for x in range(4)),
    "# x [m] y z height\n" + "".join(f"{x} 0 {z} 1\n" for x in (1, 0) for z in (0, 1)),
    "0 0 1 2\n0 1 3 4\n1 0 5 6\n1 1 7 8\n",
    "1\t2\n3\t4\n",
    ",k,omega,group_velocity\n0,0,0,1\n1,1,1,\n2,2,4,3\n",
    '"regime"|w_r|w_i|wavenumber\n"deep"|1|2|1\nshallow|0|0|0\n||3|-1\n',
    "```csv\nx;u\n0;1.200\n1;2,500\n2;1\n3;0\n```\n",
    "% a symbol\n2,4,1\n1,1\n0,0,0\n",
    "k,W\n0,0\n1,(1+2j)\n1,(1+2j)\n-1,1.5*^-3\n",
]

FORMULAS = [
    "-u*u_x - 0.01*u_xxx + laplacian(u)",
    "i*|u|^2 u + hilbert(u_x) + mean(u) - integral(u, y)",
    "convolve(exp(-x^2), u) + noise(2)*sin(t)",
    "(u^2/2)_x + inverse_laplacian(u_y)",
    "v_t - v_xxt = (u*v)_x + conj(v)",
    "0 = v_xx - v + u",
    "sqrt(tanh(k)/k) + i*kx*|k|",
]

CARRYING_METHOD = """start = ["k = h*N(t, y)"]
step = ["a = exp(z)*y + phi1*k", "old = k", "k = h*N(t + h, a)", "y = a + phi2*(k - old)"]"""

WORDS = {
    "table": """, ; | " # % ( ) [m] x y z t time u v U V u0 _re _im _r _i Re( Im( real imag k
        wavenumber W omega value index vs #N/A #DIV/0! nan inf 1e308 1e-320 *^ *I im \ufeff \u2212
        """,
    "numpy": """\x93NUMPY 'descr': 'fortran_order': 'shape': True False <f4 <f8 >f8 <c8 <c16 <i2
        <i8 |u1 |b1 (0,) (1,) (4,3) (2,1,2) () 4294967296 u.npy v.npy V.npy x.npy X.npy y.npy z.npy
        t.npy u_re u_im PK\1\2 PK\3\4 PK\5\6 PK\6\6 PK\6\7 \xff\xff\xff\xff""",
    "method": """order where start step b_embedded error exp( phi1( phi8( flow( N( sqrt( y[-1] N[-8]
        z/2 *h /L /z^3 /(1-z) ^-2 ^32 e^ 1e100 1e-320 nan \u03c6 \u2081 \u2212""",
    "problem": """equation initial exact domain time points complex seed description [parameters]
        [initial] [exact] [operators] [coefficients] [output] [invariants] _t _tt _x _xx _xy _z )_x
        laplacian( inverse_laplacian( hilbert( convolve( mean( integral( noise( conj( abs( sqrt(
        exp( log( sin( sech( tanh( erf( max( atan2( dt( pi kx ky |k| |u| ^2 ** 1e308 1e-320 0/0 ==
        \\nu \\frac \\partial \u0394 \u2207 \u2202 \u00b2 \u03c0 \u2212 \u00b7""",
}


def write_numpy_seeds() -> None:
    x, y, two = np.arange(4.0), np.arange(3.0), np.arange(2.0)
    plane = np.add.outer(x, y)
    X, Y = np.meshgrid(two, two)
    for kind in ("<f4", ">f8", "<c16", "<i2", "u1", "?"):
        np.save(np.dtype(kind).name, x.astype(kind))
    np.save("column_major", np.asfortranarray(np.ones((3, 2, 2))))
    archives: list[dict[str, Any]] = [
        dict(x=np.arange(5.0), u=np.arange(5) % 4),
        dict(t=two, x=x[::-1], u_re=[x, x], u_im=[x, x]),
        dict(x=x, y=y, U=plane.T, V=plane.T),
        dict(X=X, Y=Y, u=X + 2j * Y),
        dict(x=X[:1], y=Y[:, :1], height=X),
        dict(x=two, z=two, t=y, u=np.ones((2, 1, 2, 3))),
    ]
    for number, arrays in enumerate(archives):
        np.savez(str(number), **arrays)
    np.savez_compressed("compressed", x=x, u=x)
    setattr(zipfile, "ZIP64_LIMIT", 10)
    np.savez("zip64", x=x, u=x)


def main(folder: Path) -> None:
    for name, words in WORDS.items():
        (folder / name).mkdir(parents=True, exist_ok=True)
        encoding = "latin-1" if name == "numpy" else "utf-8"
        escaped = ["".join(f"\\x{byte:02x}" for byte in w.encode(encoding)) for w in words.split()]
        (folder / f"{name}.dict").write_text("".join(f'"{word}"\n' for word in escaped))
    for name, texts in (("table", TABLES), ("problem", FORMULAS)):
        for number, text in enumerate(texts):
            (folder / name / str(number)).write_text(text)
    (folder / "table" / "utf16").write_text(TABLES[2], "utf-16")
    for path in SOURCE.glob("problems/*/*.toml"):
        shutil.copy(path, folder / "problem")
    for pattern in ("integrators/methods/files/*.toml", "examples/methods/*.toml"):
        for path in SOURCE.glob(pattern):
            shutil.copy(path, folder / "method")
    (folder / "method" / "start").write_text(CARRYING_METHOD)
    os.chdir(folder / "numpy")
    write_numpy_seeds()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
