"""Expressions and arrays of them, with Python's operators and NumPy's broadcasting."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from satenum.model.expressions import codes, indexing, nodes, trees
from satenum.model.expressions.nodes import Linear, Tree
from satenum.model.expressions.trees import (
    Meaningful,
    entrywise,
    holds_expressions,
    leaves,
    operation,
    tree_of,
)
from satenum.support.arrays import Ints, NDArray
from satenum.support.errors import InputError
from satenum.support.parameters import shown, whole_number

# Python's methods for each of NumPy's operations. The second takes its operands in reverse, and the
# third changes an array in place.
METHODS = {
    **{"add": "add radd iadd", "subtract": "sub rsub isub", "multiply": "mul rmul imul"},
    **{"power": "pow rpow ipow", "remainder": "mod rmod imod", "divide": "truediv rtruediv"},
    **{"floor_divide": "floordiv rfloordiv ifloordiv", "matmul": "matmul rmatmul imatmul"},
    **{"left_shift": "lshift rlshift ilshift", "right_shift": "rshift rrshift irshift"},
    **{"bitwise_and": "and rand iand", "bitwise_or": "or ror ior", "bitwise_xor": "xor rxor ixor"},
    **{"equal": "eq", "not_equal": "ne", "less": "lt", "less_equal": "le", "greater": "gt"},
    **{"greater_equal": "ge", "negative": "neg", "positive": "pos", "absolute": "abs"},
    **{"invert": "invert"},
}

NO_TRUTH_VALUE = (
    "a literal, a formula or a sum has no truth value while the model is written: write & for "
    "`and`, | for `or`, ~a for `not`, a.implies(b) for `if`, (a <= b) & (b <= c) for a <= b <= c, "
    "x.any() and x.all() for `any` and `all`, np.maximum for `max`, n.among([1, 2]) for `in`, and "
    "(x != y).any() for two lists that differ. An array from np.array cannot be compared, so make "
    "it with np.stack. Other code, such as NetworkX, can run in model.check"
)
NO_PLAIN_NUMBER = (
    "an expression has no value while the model is written, so it cannot be an index or a plain "
    "number. Write element(table, k) for table[k], and start an array that is to hold expressions "
    "with np.zeros_like(x) or dtype=object. The signed number of a literal is a.dimacs"
)
NO_HASH = (
    "an expression has no value while the model is written, so it cannot be in a set or be the key "
    "of a dictionary. Write n.among([1, 2]) for `in`, and all_different(x) for distinct values. "
    "As a key, use the indices of a literal or a.dimacs"
)

# On literals alone, these give an expression that leads: see `Operand`.
JOINING = {"add", "multiply", "bitwise_and", "bitwise_or", "bitwise_xor"}

FUNCTIONS: dict[Any, Callable[..., Any]] = {}
"""What NumPy's functions do with expressions. The entry None is for all that have no other."""

_new = object.__new__


def refused(message: str) -> Callable[..., NoReturn]:
    def refuse(*_: object, **__: object) -> NoReturn:
        raise InputError(message)

    return refuse


def _reduction(ufunc: np.ufunc, words: str) -> Callable[..., Any]:
    def method(self: Any, axis: Any = None, dtype: Any = None, out: Any = None, **more: Any) -> Any:
        more |= {} if out is None else {"out": out}
        return ufunc.reduce(self, axis=axis, **more | ({} if dtype is None else {"dtype": dtype}))

    method.__doc__ = f"{words} of the entries, or of those along an axis."
    return method


class Operand(Meaningful):
    """What literals, expressions and their arrays have in common.

    If one of two single expressions `_leads` and the other does not, its operator is the one that
    is called. That changes no meaning. It does fix the order of the terms of a comparison, on which
    the digests in stored checkpoints and certificates depend.
    """

    __slots__ = ()
    _leads = True

    __bool__ = refused(NO_TRUTH_VALUE)
    __int__ = __index__ = __float__ = __complex__ = __round__ = refused(NO_PLAIN_NUMBER)
    __hash__ = refused(NO_HASH)

    sum, prod = _reduction(np.add, "The sum"), _reduction(np.multiply, "The product")
    max, min = _reduction(np.maximum, "The greatest"), _reduction(np.minimum, "The least")
    any = _reduction(np.logical_or, "The disjunction")
    all = _reduction(np.logical_and, "The conjunction")

    def implies(self, conclusion: Any) -> Any:
        """The formula which says that if this one holds, so does the conclusion."""
        return applied(_implication, self, conclusion)

    def iff(self, other: Any) -> Any:
        """The formula which says that this one holds exactly when the other does."""
        return applied(lambda a, b: nodes.Not(nodes.exclusive_or(a, b)), self, other)

    def among(self, values: Iterable[int]) -> Any:
        """The formula which says that this number is one of the given whole numbers."""
        allowed = plain_values(values)
        return applied(lambda number: nodes.among(number, allowed), self)

    def astype(self, dtype: Any, copy: bool = True) -> Any:
        """Expressions are exact whole numbers already, so only `bool` changes anything."""
        if (kind := np.dtype(dtype).kind) not in "biufO":
            raise InputError(NO_PLAIN_NUMBER)
        return applied(nodes.is_not_zero, self) if kind == "b" else +self

    def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **options: Any) -> Any:
        (target,) = options.pop("out", [None])[:1]
        if method == "__call__" and not options:
            result = _called(ufunc.__name__, *inputs)
        else:
            meaning = trees.ufunc_meaning(ufunc.__name__, method, inputs, options)
            result = wrapped(meaning, _result_leads(ufunc.__name__, inputs))
        return result if target is None else _stored(result, target)

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        if function in FUNCTIONS:
            return FUNCTIONS[function](*args, **kwargs)
        return FUNCTIONS[None](function, *args, **kwargs)

    if TYPE_CHECKING:  # `with_operators` adds them all. These are the ones that satenum uses.

        def __add__(self, other: Any) -> Any: ...
        def __mul__(self, other: Any) -> Any: ...
        def __radd__(self, other: Any) -> Any: ...
        def __rmul__(self, other: Any) -> Any: ...
        def __pos__(self) -> Any: ...


def _implication(premise: Tree, conclusion: Tree) -> Tree:
    return nodes.disjunction(nodes.negation(premise), conclusion)


def plain_values(values: Any) -> list[int]:
    if not isinstance(values, Iterable):
        raise InputError(f"`among` takes a list of whole numbers, not {shown(values)}")
    given = list(values)
    if any(isinstance(value, Operand) for value in given):
        raise InputError("`among` takes plain numbers; write (n == a) | (n == b) for expressions")
    return [whole_number("each value of `among`", value) for value in given]


def _called(name: str, *operands: Any) -> Any:
    """One of NumPy's operations, entry by entry. Literals stay packed wherever they can."""
    if name == "multiply":
        for factor, other in operands, operands[::-1]:
            if isinstance(other, Literal) and isinstance(factor, np.integer):
                return other * int(factor)
            if type(other) is ExpressionArray and not isinstance(factor, Operand):
                weights = np.asarray(factor) if isinstance(factor, int | np.integer) else factor
                if trees.are_weights(weights):
                    return other._times(weights)
    elif len(operands) == 1 and type(x := operands[0]) is ExpressionArray and x._is_packed():
        if name == "negative":
            return ExpressionArray(x._codes ^ codes.MINUS)._or_entry()
        if name in ("invert", "positive"):
            moved = codes.inverted(x._codes) if name == "invert" else x._codes.copy()
            return ExpressionArray(moved)._or_entry()
    meaning = trees.ufunc_meaning(name, "__call__", operands, {})
    return wrapped(meaning, _result_leads(name, operands))


def _result_leads(name: str, operands: tuple[Any, ...]) -> bool:
    if any_leads(operands):
        return True
    if name == "subtract":
        return type(operands[0]) is int and operands[0] == 1 and _are_literals(operands[1])
    return name in JOINING and all(map(_are_literals, operands))


def any_leads(values: Any) -> bool:
    for value in values:
        if any_leads(value) if type(value) in (list, tuple) else getattr(value, "_leads", False):
            return True
    return False


def _are_literals(value: Any) -> bool:
    if type(value) is ExpressionArray:
        return bool(value._codes.min(initial=codes.FIRST_VARIABLE) >= codes.FIRST_VARIABLE)
    return isinstance(value, Literal)


def _stored(result: Any, target: Any) -> Any:
    """For `x += y` and NumPy's `out`, which must change every view of the target too."""
    if isinstance(target, ExpressionArray):
        if target._declared is not None and np.may_share_memory(target._codes, target._declared):
            raise InputError(
                "this would change the model's own array in place; write a = a + b for a += b, or "
                "start from a copy"
            )
    elif target.dtype != object:
        raise InputError(
            "an array of plain numbers cannot hold expressions; write a = a + b for a += b"
        )
    target[...] = result
    if isinstance(target, ExpressionArray):
        target._leads = result._leads
    return target


def _operator(name: str, place: int, is_array: bool) -> Callable[..., Any]:
    def on_arrays(*operands: Any) -> Any:
        result = _called(name, *(operands[::-1] if place == 1 else operands))
        return _stored(result, operands[0]) if place == 2 else result

    def on_single(self: Any, *others: Any) -> Any:
        if name == "multiply" and isinstance(others[0], list | tuple):  # Python would repeat it.
            raise InputError(NO_PLAIN_NUMBER)
        if not self._leads and others and isinstance(others[0], Expression) and others[0]._leads:
            return NotImplemented
        operands = (*others, self) if place == 1 else (self, *others)
        meaning = entrywise(operation(name), *operands)
        return wrapped(meaning, self._leads or _result_leads(name, operands))

    return on_arrays if is_array else on_single


def with_operators(cls: Any) -> Any:
    """Give a class each method of `METHODS` that it lacks. Only an array is changed in place."""
    is_array = hasattr(cls, "__len__")
    for name, methods in METHODS.items():
        for place, method in enumerate(methods.split()[: 3 if is_array else 2]):
            if f"__{method}__" not in vars(cls):
                setattr(cls, f"__{method}__", _operator(name, place, is_array))
    return cls


@with_operators
class Expression(Operand):
    """A formula or a whole number that depends on literals."""

    __slots__ = ("_tree",)

    def __init__(self, tree: Tree) -> None:
        self._tree = tree

    def _meaning(self) -> Tree:
        return self._tree

    def __add__(self, other: Any) -> Any:
        """`sum` comes here for each term, so there is a short cut."""
        if type(other) is Literal and type(self) is Expression:
            total = _new(Expression)  # which spares the call of `__init__`
            total._tree = Linear((1, 1), (self._tree, other._tree))
            return total
        if not isinstance(other, Expression):
            return _called("add", self, other)
        are_literals = isinstance(other, Literal) and isinstance(self, Literal)
        kind = Expression if self._leads or other._leads or are_literals else Computed
        term = other._meaning()
        if type(term) is Linear and len(term.parts) == 1:  # A long sum then leaves fewer objects.
            return kind(
                Linear((1, term.weights[0]), (self._meaning(), term.parts[0]), term.constant)
            )
        return kind(Linear((1, 1), (self._meaning(), term)))

    def __repr__(self) -> str:
        return "<formula>" if nodes.is_formula(self._meaning()) else "<number>"


class Computed(Expression):
    """An expression whose operators give way to those of the other operand: see `Operand`."""

    __slots__ = ()
    _leads = False


class Literal(Expression):
    """A variable of the model, or its negation. `dimacs` is its signed number."""

    __slots__ = ()
    _leads = False
    _tree: int

    @property
    def dimacs(self) -> int:
        return self._tree

    def __invert__(self) -> "Literal":
        return Literal(-self._tree)

    def __neg__(self) -> "Literal":
        return Minus(-self._tree)

    def __radd__(self, other: Any) -> Any:
        is_start_of_sum = type(other) is int and other == 0
        return self if is_start_of_sum else super().__radd__(other)

    def __mul__(self, other: Any) -> Any:
        if type(other) is not int:
            return self * int(other) if isinstance(other, np.integer) else super().__mul__(other)
        if other == 1 or other == -1:
            return self if other == 1 else -self
        return Computed(Linear((other,), (self._meaning(),)))

    def __rmul__(self, other: Any) -> Any:
        return self * other if type(other) is int else super().__rmul__(other)

    def __repr__(self) -> str:
        return f"<literal {self._tree}>"


class Minus(Literal):
    """`-a` for a literal a, which is a number in a sum and a negation in a clause."""

    __slots__ = ()

    def _meaning(self) -> Tree:
        return Linear((-1,), (-self._tree,))

    def __neg__(self) -> Literal:
        return Literal(-self._tree)


def _rearranging(name: str) -> Callable[..., Any]:
    def method(self: "ExpressionArray", *arguments: Any, **options: Any) -> Any:
        return self._with(getattr(self._codes, name)(*arguments, **options))

    return method


def _by_function(function: Any) -> Callable[..., Any]:
    return lambda self, *arguments, **options: function(self, *arguments, **options)


@with_operators
class ExpressionArray(Operand):
    """An array of literals, expressions and constants, which is used like one of NumPy's.

    It wraps an array of codes, so a slice is a view of it, as in NumPy. `_others` holds the entries
    that are no literals. It is shared with the views, and is only ever added to. `_declared` is the
    array of codes that the model gave out, if this one was made from that.
    """

    dtype = np.dtype(object)

    def __init__(
        self,
        entries: Any,
        others: list[Tree] | None = None,
        declared: Ints | None = None,
        leads: bool = False,
    ) -> None:
        self._codes: Ints = np.asarray(entries, dtype=np.int32)
        self._others = [] if others is None else others
        self._declared = declared
        self._leads = leads

    def _meaning(self) -> NDArray[Any]:
        return codes.trees_of_codes(self._codes, self._others)

    def _is_packed(self) -> bool:
        """Whether it has only literals and the constants 0 and 1."""
        return bool(self._codes.min(initial=0) >= 0)

    def _with(self, moved: Any) -> Any:
        """Some of its own codes, as an array or as a single entry."""
        if type(moved) is np.ndarray:
            return ExpressionArray(moved, self._others, self._declared, self._leads)
        return self._entry(int(moved))

    def _entry(self, code: int) -> Expression:
        if code < codes.FIRST_VARIABLE:
            return _single(codes.tree_of_code(code, self._others), self._leads)
        variable = code >> 2
        if code & codes.MINUS:
            return Minus(variable if code & codes.NOT else -variable)
        return Literal(-variable if code & codes.NOT else variable)

    def _or_entry(self) -> Any:
        """As in NumPy, an operation on an array without axes gives a single entry."""
        return self if self.ndim else self[()]

    def _times(self, weights: NDArray[Any]) -> Any:
        shape = trees.paired_shape(weights.shape, self.shape)
        if self._is_packed() and ((weights == 1) | (weights == -1)).all():
            return ExpressionArray(self._codes ^ np.int32(codes.MINUS) * (weights < 0))._or_entry()
        return _Weighted(np.broadcast_to(weights.copy(), shape), self.copy())._or_entry()

    @property
    def dimacs(self) -> Ints:
        """The signed numbers of its literals, as a plain array."""
        if self._codes.min(initial=codes.FIRST_VARIABLE) < codes.FIRST_VARIABLE:
            raise InputError("only literals have signed numbers, unlike constants and formulas")
        return codes.to_dimacs(self._codes)

    @property
    def shape(self) -> tuple[int, ...]:
        return self._codes.shape

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return self._codes.size

    @property
    def T(self) -> Any:
        return self.transpose()

    @property
    def flat(self) -> Any:
        return _Flat(self)

    reshape, ravel, flatten = map(_rearranging, ("reshape", "ravel", "flatten"))
    transpose, swapaxes, squeeze = map(_rearranging, ("transpose", "swapaxes", "squeeze"))
    diagonal, take, repeat = map(_rearranging, ("diagonal", "take", "repeat"))
    copy = __copy__ = _rearranging("copy")
    dot, trace, clip = map(_by_function, (np.dot, np.trace, np.clip))
    cumsum, cumprod, put = map(_by_function, (np.cumsum, np.cumprod, np.put))

    def fill(self, value: Any) -> None:
        self[...] = value

    def item(self, *index: Any) -> Any:
        return self._entry(self._codes.item(*index))

    def tolist(self) -> Any:
        if self.ndim == 1:
            return list(self)
        return [row.tolist() for row in self] if self.ndim else self[()]

    def __len__(self) -> int:
        return len(self._codes)

    def __iter__(self) -> Iterator[Any]:
        if self.ndim != 1:
            return map(self._with, self._codes)
        if len(self) > 8 and codes.are_plain_literals(self._codes):
            return map(Literal, codes.to_dimacs(self._codes).tolist())
        return map(self._entry, self._codes.tolist())

    def __getitem__(self, index: Any) -> Any:
        try:
            return self._with(self._codes[index])
        except IndexError:
            parts = index if isinstance(index, tuple) else (index,)
            if not any(map(holds_expressions, parts)):
                raise
        return wrapped(indexing.selected(self._meaning(), parts))

    def __setitem__(self, index: Any, value: Any) -> None:
        if holds_expressions(index):
            is_mask = any(map(indexing.is_mask, leaves(index)))
            raise InputError(indexing.NO_MASK if is_mask else NO_PLAIN_NUMBER)
        self._codes[index] = encoded(value, self._others)

    def __array__(self, dtype: Any = None, copy: Any = None) -> NDArray[Any]:
        if dtype is not None and np.dtype(dtype) != object:
            raise InputError(NO_PLAIN_NUMBER)
        entries = np.fromiter(self.ravel(), dtype=object, count=self.size).reshape(self.shape)
        entries.setflags(write=bool(copy))  # What is written to a copy would be lost in silence.
        return entries

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(np.ndarray, name):
            raise AttributeError(f"an array of expressions has no attribute {name!r}")
        raise _NoSuchMethod(f"`{name}` has no meaning for literals and expressions. {IN_A_CHECK}")

    def __repr__(self) -> str:
        return repr(np.asarray(self)).removesuffix(", dtype=object)").removesuffix(")") + ")"


IN_A_CHECK = "Code that needs their values can run in model.check"


class _NoSuchMethod(InputError, AttributeError):
    """One of NumPy's methods that needs values. `hasattr` takes it for a missing attribute."""


class _Weighted(ExpressionArray):
    """Weights times an array. Mostly it is only added up, which needs no tree for each entry."""

    _declared = None

    def __init__(self, weights: NDArray[Any], factors: ExpressionArray) -> None:
        self._weights = weights
        self._factors = factors
        self._others = []
        self._leads = factors._leads

    @cached_property
    def _codes(self) -> Ints:  # type: ignore[override]
        return codes.appended(entrywise(nodes.product, self._weights, self._factors), self._others)

    @property
    def shape(self) -> tuple[int, ...]:
        return self._weights.shape

    def sum(self, axis: Any = None, *more: Any, **options: Any) -> Any:
        if more or options or "_codes" in vars(self):  # It may have been written to.
            return super().sum(axis, *more, **options)
        return wrapped(
            trees.weighted_sums(self._weights, self._factors._meaning(), axis), self._leads
        )


class _Flat(ExpressionArray):
    """What `x.flat` gives: its entries in one row, through which x can be written to."""

    def __init__(self, array: ExpressionArray) -> None:
        super().__init__(array._codes.flatten(), array._others, leads=array._leads)
        self._whole = array._codes

    def __setitem__(self, index: Any, value: Any) -> None:
        self._whole.flat[index] = self._codes.flat[index] = encoded(value, self._others)


def literal_array(literals: Any) -> ExpressionArray:
    """From their signed numbers."""
    return ExpressionArray(codes.of_dimacs(np.asarray(literals)))


def given_out(value: Any) -> Any:
    """What a model gives to a family. An array is a copy, which knows that it is the model's."""
    if not isinstance(value, ExpressionArray):
        return value
    return ExpressionArray(entries := value._codes.copy(), value._others, entries, value._leads)


def _single(tree: Tree, leads: bool) -> Expression:
    return Literal(tree) if type(tree) is int else Expression(tree) if leads else Computed(tree)


def wrapped(meaning: Any, leads: bool = True) -> Any:
    """A tree or an array of trees, with operators."""
    if type(meaning) is not np.ndarray:
        return _single(meaning, leads)
    if not meaning.ndim:
        return _single(meaning.item(), leads)
    others: list[Tree] = []
    return ExpressionArray(codes.appended(meaning, others), others, leads=leads)


def applied(function: Callable[..., Tree], *operands: Any) -> Any:
    return wrapped(entrywise(function, *operands))


def encoded(value: Any, others: list[Tree]) -> Any:
    """The codes of any entries, in the same lists and shapes. Their trees go into `others`."""
    if type(value) is Literal:
        return codes.of_dimacs(value._tree)
    if type(value) is Minus:
        return codes.of_dimacs(-value._tree) + codes.MINUS
    if isinstance(value, list | tuple):
        return type(value)([encoded(item, others) for item in value])
    if isinstance(value, ExpressionArray):
        if value._is_packed() or value._others is others:
            return value._codes
        entries, is_tree = value._codes.copy(), value._codes < 0
        entries[is_tree] = codes.appended(value[is_tree]._meaning(), others)
        return entries
    if isinstance(value, Expression):
        others.append(value._meaning())
        return -len(others)
    plain = np.asarray(value)
    if plain.dtype.kind in "biuf" and ((plain == 0) | (plain == 1)).all():
        return plain.astype(np.int32)
    if plain.dtype == object and isinstance(value, np.ndarray):
        return np.array(encoded(plain.tolist(), others), dtype=np.int32).reshape(plain.shape)
    return codes.appended(np.asarray(tree_of(value), dtype=object), others)


def as_array(value: Any) -> ExpressionArray:
    if isinstance(value, ExpressionArray):
        return value
    others: list[Tree] = []
    entries = encoded(value, others)
    try:
        return ExpressionArray(entries, others)
    except ValueError:
        raise InputError("literals and expressions must form a rectangular array") from None
