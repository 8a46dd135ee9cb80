"""Proof steps made at random: near enough to valid ones that many are, and many just miss."""

from collections import Counter

from xorunify.guided.kinds.bags.diophantine import minimal_solutions
from xorunify.proof import model
from xorunify.proof.state import add
from xorunify_normalize.limits import unlimited
from xorunify_normalize.terms.term import subterms
from xorunify_normalize.theory.theory import ac_symbols, has_products, rules_by_symbol


class Steps:
    def __init__(self, state, generator):
        self.state, self.random = state, generator
        self.atoms = sorted(state.atoms)
        self.next_new = 10 * state.size + 3 * state.size * len(state.added)

    def any(self):
        kinds = [self.split, self.zero]
        if self.atoms:
            kinds += [self.merge, self.flip, self.orient, self.parity, self.clash]
            kinds += [self.cancel, self.cycle] * 2
        if self.atoms and rules_by_symbol(self.state.theory):
            kinds += [self.narrow, self.redex] * 2
        own = [self.loop, self.power]
        if has_products(self.state.theory):
            own = [self.fixed, self.returns, self.shorten, self.rise, self.pairs, self.moves]
        if self.state.links:
            kinds += [self.least, self.level, self.bases, *own] * 2
        if self.state.relations:
            kinds += [self.name, self.nodes_apart] + [self.classify, self.largest] * 5
        if any(atom.is_bag for atom in self.state.atoms.values()):
            kinds += [self.share] * (1 if self.state.sharing.open else 4)
        if self.state.sharing.unknowns:
            kinds += [self.fill] * 12 * bool(self.state.sharing.open) + [
                self.gather,
                self.starve,
            ] * 4
        return self.random.choice(kinds)()

    def atom(self, symbols=None):
        fitting = [a for a in self.atoms if symbols and self.state.atoms[a].symbol in symbols]
        return self.random.choice(fitting or self.atoms)

    def pair(self):
        first = self.atom()
        head = self.state.atoms[first].head
        alike = [a for a in self.atoms if a != first and self.state.atoms[a].head == head]
        return first, self.random.choice([*alike * 3, first, self.atom()])

    def without_variables(self, vectors):
        """Vectors of atoms alone that are sums of the given ones."""
        pivots, found = {}, []
        for vector in vectors:
            while (free := vector.difference(self.state.atoms)) and max(free) in pivots:
                vector ^= pivots[max(free)]
            if free:
                pivots[max(free)] = vector
            elif vector:
                found.append(vector)
        return found

    def combination(self, more=()):
        found = self.without_variables([*self.state.rows.basis.values(), *more])
        chosen = add(self.random.sample(found, min(len(found), self.random.choice([1, 1, 2]))))
        return chosen or frozenset([self.atom()])

    def in_atoms(self, vector):
        """Atoms whose sum the rows make equal to the vector, if there are such."""
        tag = self.next_new
        self.state.atoms[tag] = None
        found = self.without_variables([*self.state.rows.basis.values(), vector | {tag}])
        del self.state.atoms[tag]
        return next((v - {tag} for v in found if tag in v), vector)

    def cases(self, witnesses):
        head = {atom: self.state.atoms[atom].head for atom in self.atoms}
        pairs = [(a, b) for a, row in witnesses for b in sorted(row - {a}) if head[a] == head[b]]
        self.random.shuffle(pairs)
        extra = [self.pair()] * (self.random.random() < 0.2)
        return [model.Case(pair, 0) for pair in extra + pairs[self.random.random() < 0.2 :]]

    def merge(self):
        return model.Merge(self.pair(), 0)

    def flip(self):
        return model.Flip(self.atom(["inv"]), 0)

    def orient(self):
        return model.Orient(self.atom(["inv"]), 0, 0)

    def parity(self):
        return model.Parity(row := self.combination(), self.random.choice(sorted(row)))

    def cancel(self):
        row, atom = self.parity()
        return model.Cancel(row, atom, self.cases([(atom, row)]))

    def cycle(self):
        owners = [self.atom() for _ in range(self.random.choice([1, 1, 2]))]
        arguments = [vector for atom in owners for vector in self.state.atoms[atom].arguments]
        witnesses = []
        for owner in owners:
            row = self.combination(arguments)
            witnesses.append(model.Witness(owner if owner in row else max(row), row))
        return model.Cycle(witnesses, self.cases(witnesses))

    def clash(self):
        known = [(min(v), max(v)) for v in sorted(self.state.different, key=sorted) if v]
        return model.Clash(self.random.choice([*known, self.pair()]))

    def narrow(self):
        by_symbol = rules_by_symbol(self.state.theory)
        rules = by_symbol.get(self.state.atoms[atom := self.atom(by_symbol)].symbol, ())
        counts = [len(subterms([*rule.left.args, rule.right])) for rule in rules]
        columns = [range(self.next_new, self.next_new + count) for count in counts]
        return model.Narrow(atom, 0, [model.Instance(each, 0) for each in columns])

    def redex(self):
        by_symbol = rules_by_symbol(self.state.theory)
        rules = by_symbol.get(self.state.atoms[atom := self.atom(by_symbol)].symbol)
        if not rules:
            return model.Redex(atom, 0, [])
        which = self.random.randrange(len(rules))
        parts, vector = subterms([left := rules[which].left]), {left: frozenset([atom])}
        for part in reversed(parts):
            vector[part] = self.in_atoms(vector.get(part, frozenset([self.atom()])))
            if found := self.state.atoms.get(min(vector[part], default=-1)):
                vector.update(zip(part.args, found.arguments, strict=False))
        return model.Redex(atom, which, [vector[part] for part in parts])

    def factor(self):
        links = list(self.state.links.values())
        return self.random.choice(links).factor if links else frozenset([self.random.randrange(3)])

    def split(self):
        return model.Split(self.factor() ^ self.random.choice([self.factor(), frozenset()]), 0, 0)

    def zero(self):
        return model.Zero(
            self.random.choice([*sorted(self.state.different, key=sorted), self.factor()])
        )

    def ends(self, move):
        ends = self.state.links[abs(move)].base, frozenset([abs(move)])
        return ends if move > 0 else ends[::-1]

    def path(self):
        """A path, with its start, its end and its offset."""
        moves = [sign * column for column in self.state.links for sign in (1, -1)]
        path = [self.random.choice(moves)]
        for _ in range(self.random.randrange(4)):
            here = self.ends(path[-1])[1]
            joined = [
                m for m in moves if m != -path[-1] and here ^ self.ends(m)[0] in self.state.rows
            ]
            if joined or self.random.random() < 0.1:
                path.append(self.random.choice(joined or moves))
        offset = Counter()
        for move in path:
            link = self.state.links[abs(move)]
            offset[link.factor] += link.sign if move > 0 else -link.sign
        factors = [model.Factor(factor, n) for factor, n in offset.items() if n]
        return path, self.ends(path[0])[0], self.ends(path[-1])[1], factors

    def least(self):
        _, start, end, _ = self.path()
        return model.Least([start, end], [0, 0])

    def level(self):
        return model.Level(self.path()[0], 0)

    def bases(self):
        path, start, end, _ = self.path()
        return model.Bases(path, self.in_atoms(start), self.in_atoms(end), 0)

    def loop(self):
        path, _, _, offset = self.path()
        return model.Loop(path, offset)

    def power(self):
        path, start, end, offset = self.path()
        chain = [model.AtMost(start, end)] * self.random.randrange(2)
        return model.Power(self.next_new, path, offset, self.in_atoms(start), chain, 0)

    def rarely(self):
        return self.random.random() < 0.1

    def share(self):
        """Mostly takes two bags that are equal. What it claims of the unknowns may be wrong."""
        atoms, remainder = self.state.atoms, self.state.rows.remainder
        symbol = atoms[first := self.atom(ac_symbols(self.state.theory))].symbol
        equal = [a for a in self.atoms if a != first and frozenset([a, first]) in self.state.rows]
        times = {first: 1} | {a: -1 for a in equal[:1] if atoms[a].symbol == symbol}
        counts = Counter()
        for atom, n in times.items():
            counts[remainder(frozenset([atom]))] -= n
            for argument in atoms[atom].arguments:
                counts[remainder(argument)] += n
        counts = {self.in_atoms(vector): n + self.rarely() for vector, n in counts.items() if n}
        plain = [v for v in counts if all(a in atoms and atoms[a].symbol != symbol for a in v)]
        singles = [v for v in counts if v in plain or (v <= atoms.keys() and self.rarely())]
        vectors = singles + [vector for vector in counts if vector not in singles]
        colours = [min((atoms[a].head for a in v), key=str, default=0) for v in singles]
        colours = [(colour, self.rarely()) for colour in colours] + [None] * len(counts)
        found = minimal_solutions(
            [(counts[v],) for v in vectors], colours[: len(counts)], unlimited
        )
        solutions = [s for s in found if not self.rarely()]
        equation = model.Balance(
            [model.Times(*t) for t in times.items()], [counts[v] for v in vectors]
        )
        return model.Share(symbol, vectors, len(singles), [equation], solutions, 0)

    def fill(self):
        return model.Fill(self.random.choice(sorted(self.state.sharing.open)), self.next_new, 0, 0)

    def starve(self):
        return model.Starve(self.random.randrange(len(self.state.sharing.unknowns)))

    def gather(self):
        return model.Gather(*self.starve(), self.next_new, 0)

    def fixed(self):
        return model.Fixed(self.path()[0], self.atom(["neutral"]) if self.atoms else 0, 0)

    def returns(self):
        return model.Returns(self.path()[0], self.next_new, 0, 0)

    def shorten(self):
        return model.Shorten(self.path()[0], self.next_new, self.next_new + 1, 0)

    def moves(self):
        _, start, end, _ = self.path()
        return model.Split(start ^ end, 0, 0)

    def rise(self):
        return model.Rise(*self.power())

    def pairs(self):
        paths, starts, ends, _ = zip(
            *(self.path() for _ in range(self.random.randint(1, 2))), strict=True
        )
        return model.Pairs(paths, self.in_atoms(add([*starts, *ends])), ends[0])

    def node(self):
        return self.random.choice(self.random.choice([*self.state.relations.values()]))[0]

    def name(self):
        return model.Name(self.next_new, [model.Factor(self.node(), n) for n in (1, -1)], 0)

    def classify(self):
        return model.Classify(self.node(), self.next_new, 0, 0)

    def nodes_apart(self):
        return model.Split(self.node() ^ self.node(), 0, 0)

    def consequence(self):
        """Returns an integer combination of relations, and its sum."""
        columns = sorted(self.state.relations)
        chosen = self.random.sample(columns, min(len(columns), self.random.choice([1, 1, 2, 3])))
        used, total = [model.Times(c, self.random.choice([1, -1])) for c in chosen], Counter()
        for column, times in used:
            for vector, n in self.state.relations[column]:
                total[self.state.rows.remainder(vector)] += times * n
        terms = [model.Factor(self.in_atoms(vector), n) for vector, n in total.items() if n]
        return used, self.random.sample(terms, len(terms))

    def largest(self):
        """The witnesses are for the products in the tally, and for some other atoms."""
        (used, terms), modulus = self.consequence(), self.random.choice([0, 0, 2])
        terms = [(vector, n) for vector, n in terms if not modulus or n % modulus]
        atoms = [
            min(v) for v, _ in terms if len(v) == 1 and min(v) in self.atoms and not self.rarely()
        ]
        owners = [a for a in atoms if self.state.atoms[a].symbol == "*"]
        owners += [self.atom()] if self.atoms and self.random.randrange(2) else []
        lower = [v for v, _ in terms[:1]] + [
            v for a in owners for v in self.state.atoms[a].arguments
        ]
        found = self.without_variables([*self.state.rows.basis.values(), *lower])
        rows = [(a, row) for a in owners for row in [row for row in found if a in row][:1]]
        witnesses = [model.Witness(*row) for row in rows]
        return model.Largest(
            witnesses, [model.Tally(terms, used, modulus)], self.cases(witnesses) if rows else []
        )

    def leaf(self, columns):
        """Each variable gets the last definition that the rows make equal to it."""
        definitions, vectors = [], []

        def parameter(vector):
            definitions.append(model.Parameter(model.Var(f"P{len(vectors)}"), vector))
            vectors.append(vector)
            return [len(vectors) - 1]

        for column in columns.values():
            parameter(frozenset([column]))
        for atom in self.atoms:
            if self.state.atoms[atom].symbol not in ("^", "*"):
                args = list(map(parameter, self.state.atoms[atom].arguments))
                definitions.append(model.Application(atom, args))
                vectors.append(frozenset([atom]))
        if self.state.links:
            path, start, end, offset = self.path()
            args = list(map(parameter, [start, *(factor for factor, _ in offset)]))
            definitions.append(model.Raising(path, args, [n for _, n in offset]))
            vectors.append(end)
        if (
            self.state.relations
            and (terms := (found := self.consequence())[1])
            and abs(terms[0][1]) == 1
        ):
            (vector, times), *others = terms
            args = [parameter(other) for other, _ in others]
            exponents = [-n * times for _, n in others]
            definitions.append(model.Multiplying(vector, args, exponents, times, found[0]))
            vectors.append(vector)
        values = {
            x: [max(i for i, vector in enumerate(vectors) if vector ^ {c} in self.state.rows)]
            for x, c in columns.items()
        }
        return model.Excluded(definitions, values, 0)
