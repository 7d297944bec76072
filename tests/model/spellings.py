"""What people write with NumPy and plain Python. `A` is a 3 by 3 array of 0 and 1.

Each is an expression, or statements that end in one, separated by semicolons. `a`, `b` and `c` are
three entries, `v` and `u` two rows, `w` and `W` plain weights, and `I` the identity matrix.
"""

WORKING = """
a + b
a - b
2 * a - 3 * b + 1
a * 3 + c
w[2] * b
1 - a
-a + b
-a
+a
a * b
a * b * c
a ** 2
2 ** (a + b)
a << 2
(a + b + c) >> 1
(a + b + c) % 2
(a + b + c) // 2
abs(a - b)
abs(a)
a & b
a | b
a ^ b
a & 1
0 | a
a == b
a != b
a < b
a >= b
a == 1
a == 0
a > 0
1 == a
np.int64(2) * a
np.int8(3) + a
2.0 * a
True + a
sum([a, b, c])
sum([a])
sum(v)
sum(-v)
sum(v * w)
sum(A)
sum(sum(A))
sum(A.flat)
sum(A.ravel())
sum(x * y for x, y in zip(v, u))
sum(k * x for k, x in zip(w, v))
sum(v.tolist())
sum(sum(row) for row in A.tolist())
sum(reversed(v))
math.prod(v)
functools.reduce(operator.xor, v)
functools.reduce(operator.or_, A)
list(itertools.accumulate(v))
A.sum()
A.sum(0)
A.sum(axis=1)
A.sum(axis=-1)
A.sum(axis=(0, 1))
A.sum(axis=1, keepdims=True)
A.sum(dtype=int)
A[:0].sum()
A[:0].sum(axis=0)
np.sum(A)
np.sum(A, 0)
np.sum(A, axis=1)
np.sum([a, b, c])
np.sum([v, u])
np.sum([v, u], axis=0)
np.sum(list(A))
np.add.reduce(A)
np.add.reduce(A, axis=1)
np.add.accumulate(v)
np.add.outer(v, u)
np.add(v, u)
np.subtract(v, u)
np.subtract.outer(v, u)
np.multiply(v, u)
np.multiply.outer(v, w)
np.negative(A)
np.positive(A)
np.square(v - u)
np.abs(A - A.T)
np.sign(A)
np.sign(v - u)
np.power(v + u, 2)
np.mod(v + u, 2)
np.floor_divide(v + u, 2)
np.bitwise_xor.reduce(v)
np.bitwise_and.reduce(A)
np.bitwise_or.accumulate(v)
A.prod()
A.prod(axis=0)
np.prod(v)
np.prod([a, b])
np.prod(1 - v)
np.cumprod(v)
v.cumsum()
A.cumsum(axis=1)
np.cumsum(A)
np.diff(v)
np.diff(A, axis=0)
np.diff(v, prepend=0)
np.ediff1d(v)
A.trace()
np.trace(A)
np.trace(A, 1)
np.trace(A @ A)
np.trace(A @ A @ A)
np.linalg.trace(A)
A @ A
A @ A.T
A.T @ A
A @ W
W @ A
W @ A @ W.T
A @ w
w @ A
v @ u
v @ w
w @ v
v @ A @ v
v @ [1, 2, 3]
[1, 2, 3] @ v
A @ np.ones(3)
np.ones(3) @ A
(A @ A) % 2
A.dot(A)
v.dot(w)
w.dot(v)
np.dot(A, A)
np.dot(w, v)
np.dot([a, b], [2, 3])
np.matmul(A, W)
np.inner(v, u)
np.outer(v, u)
np.outer(w, v)
np.kron(v, u)
np.kron(np.eye(2, dtype=int), A)
np.tensordot(A, W)
np.tensordot(A, A, 1)
np.einsum("ij,jk", A, A)
np.einsum("ii", A)
np.einsum("ij->j", A)
np.einsum("ij,ij", A, W)
np.linalg.matrix_power(A, 0)
np.linalg.matrix_power(A, 1)
np.linalg.matrix_power(A, 2)
sum(np.linalg.matrix_power(A, k) for k in range(3))
np.linalg.multi_dot([A, W, A])
np.convolve(v, u)
np.convolve(v, [1, 2])
np.cross(v, u)
np.polyval(v, 2)
A + A.T
A - A.T
A * A.T
A + I
A * (1 - I)
A * W
W * A
(W * A).sum()
(W * A).sum(axis=0)
(W * A)[1]
(A * w[:, None]).sum(axis=1)
(A * np.sign(W)).sum()
(A * [1, -1, 1]).sum(axis=1)
A * -1
-A
-(-A)
(-A).sum()
1 - A
2 * A - 1
(2 * A - 1) @ (2 * A - 1).T
A * 0
A * True
A * (W > 0)
A + np.eye(3)
A @ A == 2 * np.eye(3) + (np.ones((3, 3)) - np.eye(3) - A)
A ** 2
A // 1
A % 2
A & A.T
A | I
A ^ A.T
A ^ 1
A == A.T
A != 0
A > A.T
A <= I
A == 1
A == 0
(A == 1).sum()
(A == 0).sum(axis=1)
(v != u).sum()
(v == u).all()
(v != u).any()
~(A == 1)
~(v > u) & (v == 1)
A.any()
A.all(axis=0)
np.any(A, axis=1)
np.all(v)
(A @ A).all()
(v - u).any()
(1 - v).any()
(v - 1).any()
np.logical_and(v, u)
np.logical_or(v + u, w)
np.logical_not(A)
np.logical_not(v + u)
np.logical_xor(v, u)
np.logical_or.reduce(A)
np.logical_and.accumulate(v + u)
A.max()
A.min(axis=0)
np.max(A, axis=1)
np.amin(v)
A.sum(axis=1).max()
(v - u).min()
np.maximum(v, u)
np.minimum(A, A.T)
np.maximum(a - b, 0)
np.maximum(np.triu(A), np.triu(A).T)
np.maximum(np.triu(-A), 0)
np.maximum.reduce(A)
np.minimum.accumulate(v)
np.clip(v + u, 0, 1)
(A @ A).clip(max=1)
np.clip(v - u, a_min=0, a_max=None)
np.count_nonzero(A)
np.count_nonzero(A, axis=1)
np.count_nonzero(v - u)
np.array_equal(v, u)
np.array_equal(A, A.T)
np.array_equal(v, [1, 0, 1])
np.array_equal(v, A)
np.isin(A.sum(axis=1), [0, 2])
np.isin(v, [1], invert=True)
np.where(A, 2, 3)
np.where(A == 1, A, 0)
np.where(A == 0, 1 + 0 * A, 0)
np.where(v > u, v, u)
np.where(v, u, w)
np.where(v + u, 5, 0)
np.where(a, b, c)
np.where(I, 1, A)
np.where(I == 1, 0, A)
np.where(I == 1, 2, A)
np.where(W > 0, A, -A)
np.where(W > 0, A, A.T)
np.where(W > 0, A + 1, W)
np.where(True, a, 3)
np.ones_like(A)
np.ones_like(A) - A
np.ones_like(A) - I - A
np.ones_like(A) @ A
np.ones_like(v) @ v
np.ones_like(A, dtype=int) - A
np.zeros_like(A) + A
np.full_like(A, 2) - A
np.full_like(v, a)
np.triu(np.ones_like(A), 1) * A
A[np.ones_like(A, dtype=bool)]
np.ones(A.shape, int) - A
np.array([a, b, c])
np.array([a, b, c]).sum()
np.array([a, b, 1]).sum()
np.array([a, b, c]) @ w
np.array([a, b, c]) * w
np.array([a, b, c]) + v
v == np.array([c, b, a])
np.array([v, u])
np.array([v, u]).sum(axis=0)
np.array([v, u])[:, 1].sum()
np.array([[a, b], [c, a]]).trace()
np.array([[a, b], [c, a]]) @ np.array([[a, b], [c, a]])
np.array([2 * a, b - c])
np.array([row.sum() for row in A])
np.array(A)
np.array(A).T
np.asarray(A).sum()
np.asarray(A) @ W
np.array(list(v))
np.array(A.tolist())
np.array([a, b], dtype=object)
np.stack([a, b, c])
np.stack([a, 1, 0])
np.stack([a + b, 2])
np.stack([v, u], axis=1)
np.stack([v, -u]).sum(axis=0)
np.stack([v, w])
np.stack([v + u, v - u])
np.stack(list(A))
np.vstack([A, v])
np.vstack([A, np.ones(3, dtype=int)])
np.hstack([v, u, 1])
np.hstack([A, I])
np.dstack([A, A.T])
np.column_stack([v, u, w])
np.concatenate([v, u])
np.concatenate([v, [1, 0]])
np.concatenate([v, [5]])
np.concatenate([v, []])
np.concatenate([[a], u])
np.concatenate(A)
np.concatenate([A, -A], axis=1)
np.concatenate([v * w, u + v])
np.concatenate([A, A], axis=None)
np.block([[A, I], [I, A.T]])
np.r_[v, 1]
np.r_[v, u].sum()
np.c_[v, u]
np.append(v, 1)
np.append(v, 1).sum()
np.append(v, -1)
np.append(v, [2, 0])
np.append(v, a)
np.append(a, u)
np.append(w, a)
np.append(v, values=True)
np.append(A, [u], axis=0)
np.insert(v, 1, 1)
np.insert(v, 0, 7)
np.insert(A, 1, u, axis=0)
np.delete(v, 1)
np.delete(A, [0, 2], axis=1)
np.pad(A, 1)
np.pad(v, (1, 2), constant_values=1)
np.pad(v, 1, constant_values=(3, 4))
np.pad(v, 1, "constant", constant_values=c)
np.pad(A, 1, mode="wrap")
np.pad(A, 1, mode="edge")
np.pad(v, 2, mode="reflect")
np.pad(v, 1, mode="symmetric")
np.pad(-A, 1).sum()
np.pad(A + A.T, 1)
np.pad(np.array([a, b]), 1)
P = np.pad(A, 1); P[:-2, 1:-1] + P[2:, 1:-1] + P[1:-1, :-2] + P[1:-1, 2:]
P = np.pad(A, 1); [P[i : i + 3, i : i + 3].sum() for i in range(3)]
np.lib.stride_tricks.sliding_window_view(v, 2).sum(axis=1)
np.triu(A)
np.tril(A, -1)
np.triu(A) + np.triu(A, 1).T
np.triu(A + 1)
np.diag(A)
np.diag(v)
np.diag(A.sum(axis=1)) - A
np.diagflat(v)
np.diagonal(A, 1)
A.diagonal()
np.fliplr(A).diagonal()
np.flip(A)
np.flipud(A)
np.rot90(A)
np.roll(A, 1, axis=0)
np.roll(v * w, 1)
np.tile(v, 2)
np.repeat(v, [1, 0, 2])
v.repeat(2)
np.resize(v, 5)
np.broadcast_to(v, (2, 3))
np.broadcast_arrays(v, A)[0]
np.meshgrid(v, u)[1]
np.split(v, [1])[1]
np.array_split(A.ravel(), 2)[0]
np.hsplit(A, 3)[1]
np.expand_dims(v, 0)
np.atleast_2d(v)
np.atleast_1d(a)
np.squeeze(A[:1])
np.moveaxis(A, 0, 1)
np.swapaxes(A, 0, 1)
np.transpose(A)
np.ravel(A, order="F")
np.reshape(A, 9)
np.take(v, [2, 0])
np.take(A, 4)
np.take_along_axis(A, np.argsort(W), 1)
np.compress([True, False, True], v)
np.extract(W > 0, A)
np.choose([0, 1, 0], [v, u])
np.select([w > 0], [v], 0)
np.apply_along_axis(sum, 1, A)
np.copy(A)
A.T
A.reshape(-1)[::2]
A.flatten()
A.flat[4]
A.flat == 1
A.flat[::4]
A.item(1)
A[::-1, 1:]
A[None, ..., 0]
A[[0, 2]]
A[[0, 1], [1, 2]]
A[np.ix_([0, 2], [1, 2])]
A[np.triu_indices(3, 1)]
A[W > 0]
A[I == 0].sum()
A[-1][-1]
A.astype(int)
A.astype(float).sum()
A.astype(bool)
(v + u).astype(bool)
(A == 1).astype(np.int64) @ w
a.astype(int) + b.sum()
np.shape(A)[0] * a + np.size(A) + np.ndim(v) + len(A) + A.size
copy.copy(A)
copy.deepcopy(A + 1)
pickle.loads(pickle.dumps(A))
B = A.copy(); np.fill_diagonal(B, 1); B @ B
B = A.copy(); np.fill_diagonal(B, 0); B
B = -A; np.fill_diagonal(B, A.sum(axis=1)); B
B = A.copy(); B[0, 0] = 2; B.sum()
B = A.copy(); B[0] = True; B
B = A.copy(); B[:] = -A; B.sum(axis=1)
B = A.copy(); B[1] = v + u; B
B = A.copy(); B[W > 0] = 0; B
B = A.copy(); B[[0, 1]] = B[[1, 0]]; B
B = A.copy(); B.T[0] = w; B
B = A.copy(); B.flat[::4] = 1; B
B = A.copy(); B.fill(3); B
B = A.copy(); row = B[0]; row[1] = 5; B
B = A.copy(); B[0] = 0; A
B = A.copy(); B += 1; B
B = A.copy(); B -= I; B
B = A.copy(); B *= W; B
B = A.copy(); B &= A.T; B
B = A.copy(); B[0] += B[1]; B
B = A.copy(); B[0, 1] += 2; B
B = A.copy(); row = B[2]; row += u; B
B = A.copy(); C = B; C += A; B
B = A.copy(); np.add(B, 1, out=B); B
B = A.copy(); np.put(B, [0, 4], [1, 2]); B
B = A.copy(); np.copyto(B, 1, where=W > 0); B
B = A.copy(); np.putmask(B, W > 0, 0); B
B = A.copy(); np.place(B, I == 1, [3]); B
B = A * W; B[0, 0] = 1; B.sum()
B = A * W; B += 1; B.sum()
B = A.copy(); C = B * W; B[:] = 0; C.sum()
V = W.copy(); C = A * V; V[:] = 0; C.sum()
B = np.zeros_like(A); B[0] = u; B
B = np.zeros_like(A); B += A; B[1, 1] += a; B
B = np.empty_like(v); B[:] = u; B
B = np.zeros((3, 3), dtype=object); B[0] = v; B[1, 1] = a; B.sum()
B = np.zeros(3, dtype=object); B += v; B
B = np.array(A); B[0, 0] = 1; B.sum()
t = 0; t += a; t += b; t
t = a; t += b; t - a
t = 0; t += v; t += u; t
"""

REFUSED = """
bool(a)
int(a)
float(a)
complex(a)
round(a)
hash(a) * 0
math.floor(a)
operator.index(a)
not a
a or b
a and b
1 if a else 0
1 if a == 1 else 0
1 if a == b else 0
1 if a < b else 0
0 < a + b < 2
a <= b <= c
max(a, b)
min(v)
any(v)
all(v)
sorted(v)
[5, 7][a]
(5, 7, 9)[a + b]
w[a]
w[v]
W[A == 1]
A[A == 1]
A[v > u].sum()
v[:a].sum()
range(a)
[1] * a
{0: 5, 1: 7}[a]
a in {1}
a in [0]
a in (b, c)
a in range(1)
v.sum() in {1, 2}
1 in v
len({a, b})
len(set(v))
len(set(A.sum(axis=1)))
len({tuple(row) for row in A})
len(collections.Counter(v))
len(list(itertools.groupby(v)))
list(v) == list(u)
list(v) != list(u)
tuple(v) < tuple(u)
v.tolist() == [1, 0, 1]
v.tolist().count(1)
len(list(filter(None, v)))
sum(itertools.compress(w, v))
a / 2
a * 0.5
v.sum() <= 1.5
(a + b) & 1
~(a + b)
a == -b
(-v).any()
a // b
a % (b + c)
2 ** (a - b)
math.gcd(a, 2)
math.comb(v.sum(), 2)
fractions.Fraction(a)
statistics.median(v)
np.mean(v)
v.mean()
np.median(v)
np.std(v)
np.sqrt(v)
np.exp(a)
np.sort(v)
np.argsort(v)
np.argmax(v)
v.argmax()
v.nonzero()
v.tobytes()
v.view(np.uint8)
np.nonzero(v)
np.flatnonzero(v)
np.argwhere(A)
np.where(v)
np.unique(v)
np.bincount(v)
np.packbits(v)
np.trim_zeros(v)
np.searchsorted([0, 1], a)
np.allclose(v, u)
np.isin(v, u)
np.gcd(v, 2)
np.repeat(w, v)
np.roll(w, a)
np.delete(w, a)
np.take(w, v)
np.compress(v, w)
np.choose(v, [w, -w])
np.linalg.det(A)
np.linalg.matrix_rank(A)
np.linalg.eigvalsh(A)
np.pad(v, 1, mode="maximum")
np.sum(A, where=W > 0)
np.sum(v, initial=1)
A.sum(dtype=bool)
np.array(A, dtype=int)
np.asarray(A, dtype=bool)
np.array([a, b], dtype=int)
np.array([a, b]).astype(int)
np.fromiter(v, int)
np.int64(a)
np.array([a, b]) == 1
np.array([v, u]).sum(axis=0) <= 1
np.any([a, b])
np.max([a, b])
np.count_nonzero([a, b])
np.array_equal([a, b], [b, c])
B = np.zeros((3, 3), int); B[:] = A; B
B = np.zeros(3); B[0] = a; B
B = np.zeros(3, bool); B[0] = a; B
B = np.zeros(3, int); B += v; B
B = np.zeros(3, int); np.add(v, u, out=B); B
B = np.zeros((3, 3), int); np.fill_diagonal(B, v); B
B = np.zeros(3, int); np.copyto(B, v); B
B = np.zeros(3, int); np.add.at(B, [0, 0], v[:2]); B
B = A.copy(); B[B == 1] = 2; B
B = A.copy(); B.sort(); B
t = A[0]; t += u; t
nx.from_numpy_array(A).number_of_edges()
"""
