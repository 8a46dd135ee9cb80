(* What is too large is refused, if possible before any work.
   This can only refuse, so it is not trusted. *)

open Verified
open Stdlib (* Again, since the checker has a raise and a compare of its own. *)

let most_bytes = 16 * 1024 * 1024

(* OCaml recovers from a full stack only in its own code. The extracted checker calls nothing else,
   but this file and the printer do, so their recursion must fit in the usual 8 MB. *)
let most_depth = 30_000
let limit cause = raise (Json.Limit cause)

let not_valid i what = raise (Json.Malformed (Printf.sprintf "byte %d: not valid %s" (i + 1) what))

(* Text in a legacy code page would otherwise be read as other names. *)
let require_utf_8 text =
  let pending = ref 0 in
  text |> String.iteri (fun i c ->
    pending := match c, !pending with
      | '\x01' .. '\x7f', 0 -> 0
      | '\xc2' .. '\xdf', 0 -> 1
      | '\xe0' .. '\xef', 0 -> 2
      | '\xf0' .. '\xf4', 0 -> 3
      | '\x80' .. '\xbf', n when n > 0 -> n - 1
      | _ -> not_valid i "UTF-8")

(* Yojson recurses on nesting, and reads comments, tuples and bare keys, which JSON lacks. *)
let screen text =
  if String.length text > most_bytes then limit "larger than the limit of 16 MB";
  require_utf_8 text;
  let depth = ref 0 and quoted = ref false and escaped = ref false and last = ref ' ' in
  text |> String.iteri (fun i c ->
    (match c with
     | _ when !escaped -> escaped := false
     | '"' -> quoted := not !quoted
     | _ when !quoted -> escaped := c = '\\'
     | '[' | '{' -> incr depth; if !depth > 500 then limit "nested deeper than any proof is"
     | ']' | '}' -> decr depth
     | '/' | '(' | '<' -> not_valid i "JSON"
     | ':' when !last <> '"' -> not_valid i "JSON"
     | _ -> ());
    if c > ' ' then last := c)

(* The checker works on trees, and a short file can describe huge ones. Sizes are floats, which
   cannot wrap around. *)

let total size = List.fold_left (fun sum x -> sum +. size x) 0.
let lookup pairs = Hashtbl.find_opt (Hashtbl.of_seq (List.to_seq pairs))
let nothing _ = None

let nth list =
  let array = Array.of_list list in
  fun n -> let i = Evidence.to_int n in if i < Array.length array then [ array.(i) ] else []

(* How many copies of an argument a rule can make, for a symbol with the property. *)
let copies (theory : theory) =
  let growth = function
    | App (f, _), right ->
        let xs = variables right in
        let count x = List.length (List.filter (( = ) x) xs) in
        let most = List.fold_left (fun n x -> max n (count x)) 1 xs in
        if most > 1 then Some (f, float most) else None
    | _ -> None in
  let growing = List.filter_map growth theory.rules in
  fun could_be ->
    List.fold_left (fun n (f, most) -> if could_be f then max n most else n) 1. growing

(* The size of the term that a leaf gives each variable. *)
let leaf_sizes copies row leaf =
  let defined = Hashtbl.create 16 in
  let sum = total (fun i ->
    1. +. Option.value (Hashtbl.find_opt defined (Evidence.to_int i)) ~default:0.) in
  let rec magnitude = function
    | XH -> 1.
    | XO p -> 2. *. magnitude p
    | XI p -> (2. *. magnitude p) +. 1. in
  let times = function Z0 -> 0. | Zpos p | Zneg p -> magnitude p in
  let could_head column f = match row column with Some (AppRow (g, _)) -> f = g | r -> r = None in
  let size = function
    | Application (column, args) -> 1. +. (copies (could_head column) *. total sum args)
    | Raising (path, base :: factors, exponents) when List.compare_lengths factors exponents = 0 ->
        let most = float (List.length path) in
        let raised size k n = size +. (min (times n) most *. (1. +. sum k)) in
        List.fold_left2 raised (sum base) factors exponents
    | Multiplying (_, factors, exponents, _, _) when List.compare_lengths factors exponents = 0 ->
        List.fold_left2 (fun size k n -> size +. (times n *. (2. +. sum k))) 3. factors exponents
    | _ -> 1. in
  List.iteri (fun i d -> Hashtbl.add defined i (min (size d) 1e18)) leaf.definitions;
  Json.map (fun (x, summands) -> x, sum summands) leaf.values

let charge spend (({ problem; unifiers; _ } : Claim.t), (evidence : evidence)) =
  let copies = copies problem.theory_of in
  (* A bound on the size of the normal form, where the variables have the given sizes. *)
  let rec nested depth given t =
    if depth > most_depth then limit "a term is nested deeper than the limit of 30,000";
    spend 1.;
    let size = nested (depth + 1) in
    match t with
    | Var x -> Option.value (given x) ~default:1.
    | Const _ | Zero -> 1.
    | Xor (s, t) -> 1. +. size given s +. size given t
    | Inv t -> 1. +. size given t
    | App (f, ts) -> 1. +. (copies (( = ) f) *. total (size given) ts) in
  let size = nested 0 in
  let sizes given = Json.map (fun (x, t) -> x, size given t) in
  let instances pairs given = spend (total (fun (s, t) -> size given s +. size given t) pairs) in
  let bindings given b = let found = sizes given b in spend (total snd found); lookup found in
  let sides = List.rev_append problem.equations problem.disequations in
  instances sides nothing;
  List.iter (fun unifier -> instances sides (bindings nothing unifier)) unifiers;
  let values = leaf_sizes copies (lookup evidence.problem_rows) in
  let unifier = nth unifiers and disequation = nth problem.disequations in
  evidence.nodes |> List.iter (function
    | Covered (leaf, i, matcher) ->
        spend (total snd (values leaf));
        let matcher = bindings nothing matcher in
        List.iter (fun u -> spend (total snd (sizes matcher u))) (unifier i)
    | Excluded (leaf, i) -> instances (disequation i) (lookup (values leaf))
    | _ -> ())

let require_affordable text proofs =
  let most = 10_000_000. +. (10. *. float (String.length text)) and spent = ref 0. in
  let spend nodes =
    spent := !spent +. nodes;
    if not (!spent <= most) then
      limit (Printf.sprintf "the terms, as trees, exceed the limit of %.0f nodes" most) in
  List.iter (charge spend) proofs

(* For what no estimate foresees. Work is counted in allocated words, which no clock affects. *)
let watch text =
  let most_words = 1e9 +. (2000. *. float (String.length text)) in
  let test _ =
    let used = Gc.quick_stat () in
    if used.heap_words > 100_000_000 then limit "checking needs more than 800 MB";
    if used.minor_words > most_words then limit "checking takes too much work for a file so small";
    None in
  let tracker = { Gc.Memprof.null_tracker with alloc_minor = test; alloc_major = test } in
  Gc.Memprof.start ~sampling_rate:1e-6 ~callstack_size:0 tracker
