(* A claim as text. Every variable is marked with ?, every sort follows its name, and the rules of
   named theories are written out. A name beyond ASCII is quoted, with its bytes escaped. *)

open Verified
open Stdlib

let quoted s =
  if String.for_all (fun c -> ' ' < c && c <= '~' && c <> '"') s then s else Printf.sprintf "%S" s

let claim out ({ name = title; problem; unifiers; _ } : Claim.t) =
  let say = Buffer.add_string out in
  let name n = say (quoted (Claim.string n)) in
  let sorted n sort = name n; Option.iter (fun s -> say ":"; name s) sort in
  let commas show = List.iteri (fun i x -> if i > 0 then say ", "; show x) in
  let rec term = function
    | Var (x, sort) -> say "?"; sorted x sort
    | Const (n, sort) -> sorted n (Some sort)
    | Zero -> say "0"
    | Xor (s, t) -> term s; say " + "; term t
    | Inv t -> say "inv("; term t; say ")"
    | App (f, []) -> name f
    | App (f, ts) -> name f; say "("; commas term ts; say ")" in
  let lines first sign = List.iter (fun (s, t) -> say first; term s; say sign; term t; say "\n") in
  let binding (x, t) = term (Var x); say " -> "; term t in
  Option.iter (fun n -> say ("problem " ^ quoted n ^ "\n")) title;
  say (if problem.theory_of.exponentiation then "modulo XOR, inv, exp and root\n"
       else "modulo XOR and inv\n");
  if problem.theory_of.diffie_hellman then
    say "diffie-hellman: mult, recip, one, exp, root and neutral\n";
  List.iter (fun f -> say "ac "; name f; say "\n") problem.theory_of.ac;
  lines "rule " " -> " problem.theory_of.rules;
  lines "" " =? " problem.equations;
  lines "" " != " problem.disequations;
  List.iter (fun unifier -> say "{"; commas binding unifier; say "}\n") unifiers;
  match List.length unifiers with
  | 0 -> say "proved: there is no unifier\n"
  | 1 -> say "proved: the set of 1 unifier is sound and complete\n"
  | n -> Printf.bprintf out "proved: the set of %d unifiers is sound and complete\n" n
