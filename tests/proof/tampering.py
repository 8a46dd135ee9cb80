"""Changes to the JSON of a proof, as someone would make them who wants a false claim to pass."""


def drop_unifier(proof, generator):
    if proof["unifiers"]:
        gone = generator.randrange(len(proof["unifiers"]))
        del proof["unifiers"][gone]
        for node in proof["nodes"]:
            if node["rule"] == "leaf" and node["unifier"] >= gone:
                node["unifier"] = max(0, node["unifier"] - 1)


def specialize(proof, generator):
    """Puts a new constant for one variable, throughout one unifier."""
    terms = proof["terms"]
    variables = [i for i, row in enumerate(terms) if isinstance(row, dict)]
    if not proof["unifiers"] or not variables:
        return
    unifier, chosen = generator.choice(proof["unifiers"]), generator.choice(variables)
    # Twins are numbered from the size of the table, so they must move when it grows.
    before, image = len(terms), {}
    for i, row in enumerate(list(terms)):
        new = row if isinstance(row, dict) else [row[0], *(image[arg] for arg in row[1:])]
        new = ["special"] if i == chosen else new
        terms += [new] * (new not in terms)
        image[i] = terms.index(new)
    unifier.update({x: image[t] for x, t in {terms[chosen]["var"]: chosen, **unifier}.items()})
    proof["nodes"] = renumbered(proof["nodes"], before, len(terms))


def renumbered(value, before, after, is_column=False):
    if isinstance(value, dict):
        columns = "atom", "pair", "combination", "is"
        return {k: renumbered(v, before, after, k in columns) for k, v in value.items()}
    if isinstance(value, list):
        return [renumbered(item, before, after, is_column) for item in value]
    return value // before * after + value % before if is_column else value


def drop_branch(proof, generator):
    splits = [node["cases"] for node in proof["nodes"] if node.get("cases")]
    if splits:
        cases = generator.choice(splits)
        child = proof["nodes"][cases.pop(generator.randrange(len(cases)))["next"]]
        while "next" in child:
            child = proof["nodes"][child["next"]]
        if child["rule"] == "leaf":  # Its unifier goes too, so that the claim becomes false.
            proof["unifiers"][child["unifier"]] = proof["unifiers"][child["unifier"] - 1]


def alter_combination(proof, generator):
    """Also claims fewer unifiers, as a forger would who altered the vector to skip a case."""
    holders = [
        h for n in proof["nodes"] for h in [n, *n.get("witnesses", [])] if "combination" in h
    ]
    if holders:
        holder = generator.choice(holders)
        column = generator.choice(
            [*holder["combination"], generator.randrange(len(proof["terms"]))]
        )
        holder["combination"] = sorted(set(holder["combination"]) ^ {column})
        drop_branch(proof, generator)


def swap_problem(proof, generator):
    sides = generator.choice(proof["equations"])
    sides[generator.randrange(2)] = generator.randrange(len(proof["terms"]))


TAMPERINGS = [drop_unifier, specialize, drop_branch, alter_combination, swap_problem]
