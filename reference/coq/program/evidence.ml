(* The rest of a proof. The theorem holds for any evidence, so nothing here is trusted. *)

open Verified
open Stdlib (* Again, since the checker has a raise and a compare of its own. *)
open Json

let rec positive n =
  if n = 1 then XH else if n land 1 = 0 then XO (positive (n / 2)) else XI (positive (n / 2))

let rec of_positive = function
  | XH -> 1
  | XO p -> 2 * of_positive p
  | XI p -> (2 * of_positive p) + 1

let natural n = if n = 0 then N0 else Npos (positive n)
let to_int = function N0 -> 0 | Npos p -> of_positive p

let position json = natural (number json)
let of_int = function 0 -> Z0 | n when n > 0 -> Zpos (positive n) | n -> Zneg (positive (-n))

(* The coefficients of a certificate can have any length. *)
let rec signed json = match json.value with
  | `Intlit digits when String.length digits <= 4300 ->
      let sign = if digits.[0] = '-' then -1 else 1 in
      let shift n c =
        if c = '-' then n else Z.add (Z.mul (of_int 10) n) (of_int (sign * (Char.code c - 48))) in
      String.fold_left shift Z0 digits
  | `Int n when n = min_int -> signed { json with value = `Intlit (string_of_int n) }
  | _ -> of_int (integer json)

let unsigned json = match signed json with
  | Zneg _ -> malformed json "expected a natural number"
  | n -> n

(* The checker's elimination needs columns to descend. *)
let vector json =
  let columns = list number json in
  if has_repeats columns then malformed json "a column is given twice";
  List.rev_map natural (List.sort compare columns)

(* An object, whose fields are those that `read` asks for. *)
let record ~version read json =
  let asked = ref [] in
  let result = read (fun key -> asked := key :: !asked; field key json) in
  only ~version !asked json;
  result

let sums = list (list position)
let integers = list signed

let pairs ~version (a, first) (b, second) =
  list (record ~version (fun g -> first (g a), second (g b)))
let uses = pairs ~version:3 ("atom", position) ("times", signed)

let offset = pairs ~version:3 ("vector", vector) ("exponent", signed)

let tally = record ~version:3 (fun f ->
  { counted = offset (f "offset"); used = uses (f "relations"); modulus = unsigned (f "modulus") })

let definition ~version json =
  json |> record ~version (fun f ->
    if version > 2 && has "relations" json then
      Multiplying (vector (f "vector"), sums (f "args"), integers (f "exponents"),
                   signed (f "times"), uses (f "relations"))
    else if has "var" json then
      Param (Claim.variable ~version json (text (f "var")), vector (f "is"))
    else if version > 1 && has "path" json then
      Raising (integers (f "path"), sums (f "args"), integers (f "exponents"))
    else Application (position (f "atom"), sums (f "args")))

let node ~version terms = record ~version (fun f ->
  let n key = position (f key) and v key = vector (f key) and path () = integers (f "path") in
  let pairs key first second = pairs ~version first second (f key) in
  let witnesses () = pairs "witnesses" ("atom", position) ("combination", vector) in
  let chain () = pairs "chain" ("low", vector) ("high", vector) in
  let cases () = pairs "cases" ("pair", pair position) ("next", position) in
  let offset () = offset (f "offset") in
  let leaf () =
    let value (x, sum) = Claim.variable ~version sum x, list position sum in
    { definitions = list (definition ~version) (f "definitions");
      values = map value (members (f "values")) } in
  let unknown () = malformed (f "rule") "unknown rule" in
  match text (f "rule") with
  | "merge" -> OnAtoms (Merge (pair position (f "pair"), n "next"))
  | "flip" -> OnAtoms (Flip (n "atom", n "next"))
  | "orient" -> OnAtoms (Orient (n "atom", n "kept", n "flipped"))
  | "parity" -> OnAtoms (Parity (v "combination", n "atom"))
  | "cancel" -> OnAtoms (Cancel (v "combination", n "atom", cases ()))
  | "cycle" -> OnAtoms (Cycle (witnesses (), cases ()))
  | "clash" -> OnAtoms (Clash (pair position (f "pair")))
  | "leaf" -> Covered (leaf (), n "unifier", Claim.bindings ~version terms (f "matcher"))
  | _ when version = 1 -> unknown ()
  | "excluded" -> Excluded (leaf (), n "disequation")
  | "narrow" ->
      let instances = pairs "instances" ("columns", list position) ("next", position) in
      OnRules (Narrow (n "atom", n "kept", instances))
  | "redex" -> OnRules (Redex (n "atom", n "which", list vector (f "vectors")))
  | "split" -> OnPowers (Split (v "vector", n "zero", n "other"))
  | "zero" -> OnPowers (IsZero (v "vector"))
  | "least" -> OnPowers (Least (list vector (f "vectors"), list position (f "children")))
  | "level" -> OnPowers (Level (path (), n "next"))
  | "bases" -> OnPowers (Bases (path (), v "first", v "last", n "next"))
  | "loop" -> OnPowers (Loop (path (), offset ()))
  | "power" -> OnPowers (NewPower (n "atom", path (), offset (), v "first", chain (), n "next"))
  | _ when version = 2 -> unknown ()
  | "share" ->
      let equations = pairs "equations" ("atoms", uses) ("counts", integers) in
      OnBags (Share (Claim.chars (text (f "symbol")), list vector (f "vectors"), n "singles",
                     equations, sums (f "solutions"), n "next"))
  | "fill" -> OnBags (Fill (n "part", n "column", n "empty", n "filled"))
  | "gather" -> OnBags (Gather (n "unknown", n "atom", n "next"))
  | "starve" -> OnBags (Starve (n "unknown"))
  | "name" -> OnProducts (Name (n "column", offset (), n "next"))
  | "classify" -> OnProducts (Classify (v "vector", n "atom", n "factor", n "product"))
  | "largest" -> OnProducts (Largest (witnesses (), list tally (f "tallies"), cases ()))
  | "fixed" -> OnExponents (Fixed (path (), n "atom", n "next"))
  | "returns" -> OnExponents (Returns (path (), n "atom", n "next", n "neutral"))
  | "shorten" -> OnExponents (Shorten (path (), n "column", n "atom", n "next"))
  | "rise" -> OnExponents (Rise (n "atom", path (), offset (), v "first", chain (), n "next"))
  | "pairs" -> OnExponents (Pairs (list integers (f "paths"), v "combination", v "vector"))
  | _ -> unknown ())

let argument_rows json =
  match json.value with `List _ -> map number (List.tl (items json)) | _ -> []

(* The rows that are subterms of the problem, in their order. *)
let problem_rows (claim : Claim.t) rows roots =
  let needed = Array.make (Array.length rows) false and found = ref [] in
  let need = List.iter (fun i -> needed.(i) <- true) in
  need roots;
  for i = Array.length rows - 1 downto 0 do
    if needed.(i) then begin
      need (argument_rows rows.(i));
      let columns = map natural (argument_rows rows.(i)) in
      let row = match rows.(i).value, claim.terms.(i) with
        | `List (`String "xor" :: _), _ | _, (Zero | Xor _) -> XorRow columns
        | _, Var x -> VarRow x
        | _, Const (name, sort) -> ConstRow (name, sort)
        | _, Inv _ -> InvRow (List.hd columns)
        | _, App (f, _) -> AppRow (f, columns) in
      found := (natural i, row) :: !found
    end
  done;
  !found

(* The checker does not need a name to have one meaning, but the format does. *)
let require_one_meaning json (theory : theory) rows =
  let variadic = (if theory.diffie_hellman then [ Claim.chars "mult" ] else []) @ theory.ac in
  let symbol f count = f, `Symbol (if List.mem f variadic then min count 2 else count) in
  let rec symbols = function
    | App (f, ts) -> symbol f (List.length ts) :: List.concat_map symbols ts
    | Inv t -> symbols t
    | _ -> [] in
  let meaning = function
    | _, VarRow (x, sort) -> Some (x, `Variable sort)
    | _, ConstRow (name, sort) -> Some (name, `Constant sort)
    | _, AppRow (f, columns) -> Some (symbol f (List.length columns))
    | _ -> None in
  let powers = [ "exp", 2; "root", 2 ] in
  let own = List.map (fun (f, count) -> symbol (Claim.chars f) count) (
    if theory.diffie_hellman then powers @ [ "mult", 2; "recip", 1; "one", 0; "neutral", 0 ]
    else if theory.exponentiation then powers else []) in
  let in_rules = List.concat_map (fun (l, r) -> symbols l @ symbols r) theory.rules in
  if List.exists (fun (f, _) -> List.mem_assoc f own) in_rules then
    malformed json "a rule holds a symbol of the theory";
  let meanings = List.sort_uniq compare (
    own @ List.map (fun f -> symbol f 2) theory.ac @ in_rules @ List.filter_map meaning rows) in
  if has_repeats (List.rev_map fst meanings) then malformed json "a name has two meanings"

let require_small_rules json rules =
  let rec left room = function
    | _ when room < 0 -> room
    | App (_, ts) -> List.fold_left left (room - 1) ts
    | Xor (s, t) -> left (left (room - 1) s) t
    | Inv t -> left (room - 1) t
    | _ -> room - 1 in
  let sizes = List.map (fun (l, r) -> 60 - left (left 60 l) r) rules in
  if List.exists (fun size -> size > 60) sizes || List.fold_left ( + ) 0 sizes > 1000 then
    malformed json "the rules are past the limit of 60 symbols each, or 1,000 in all"

let read ~version (claim : Claim.t) json =
  let rows = Array.of_list (items (field "terms" json)) in
  if has_repeats (Array.fold_left (fun seen row -> Yojson.Safe.sort row.value :: seen) [] rows) then
    malformed (field "terms" json) "a term is listed twice";
  let pairs key = list (pair number) (field key json) in
  let sides = pairs "equations" in
  let unequal = if claim.problem.disequations == [] then [] else pairs "disequations" in
  if sides = [] && unequal = [] then malformed json "a problem needs at least one equation";
  let roots = List.concat_map (fun (i, j) -> [ i; j ]) (List.rev_append sides unequal) in
  let problem_rows = problem_rows claim rows roots in
  let is_word name = name <> "" && String.for_all (fun c -> c > ' ' && c <> '#' && c <> ';') name in
  if not (Option.fold ~none:true ~some:is_word claim.name) then
    malformed (field "name" json) "a name is one word without # or ;";
  let { diffie_hellman; ac; _ } = claim.problem.theory_of in
  if version < 3 && (diffie_hellman || ac <> []) then
    malformed (field "theory" json) "this theory needs version 3";
  require_small_rules json claim.problem.theory_of.rules;
  require_one_meaning json claim.problem.theory_of problem_rows;
  { table_size = natural (Array.length rows);
    problem_rows;
    sides = map (fun (i, j) -> natural i, natural j) sides;
    nodes = list (node ~version claim.terms) (field "nodes" json) }
