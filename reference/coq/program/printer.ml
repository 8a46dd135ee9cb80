(* A claim as text. Every variable is marked with ?, every sort follows its name, and the rules of
   named theories are written out. A name beyond ASCII is quoted, with its bytes escaped. *)

open Verified
open Stdlib

let quoted s =
  if String.for_all (fun c -> ' ' < c && c <= '~' && c <> '"') s then s else Printf.sprintf "%S" s

(* Whether f has the name of a theory's symbol, but with n arguments is not that symbol here. *)
let is_namesake { exponentiation; diffie_hellman; ac; _ } f n = match Claim.string f with
  | _ when List.mem f ac && n >= 2 -> false
  | "exp" | "root" -> not ((exponentiation || diffie_hellman) && n = 2)
  | "mult" -> not (diffie_hellman && n >= 2)
  | "recip" -> not (diffie_hellman && n = 1)
  | "one" | "neutral" -> not (diffie_hellman && n = 0)
  | other -> other = "union" || List.mem f ac

let claim out ({ name = title; problem; unifiers; _ } : Claim.t) =
  let say = Buffer.add_string out and theory = problem.theory_of in
  let name n = say (quoted (Claim.string n)) in
  let sorted n sort = name n; Option.iter (fun s -> say ":"; name s) sort in
  let commas show = List.iteri (fun i x -> if i > 0 then say ", "; show x) in
  let rec term = function
    | Var (x, sort) -> say "?"; sorted x sort
    | Const (n, sort) -> sorted n (Some sort)
    | Zero -> say "0"
    | Xor (s, t) -> term s; say " + "; term t
    | Inv t -> say "inv("; term t; say ")"
    | App (f, ts) when is_namesake theory f (List.length ts) ->
        say "[ordinary "; name f; say "]"; arguments ts
    | App (f, ts) -> name f; arguments ts
  and arguments = function [] -> () | ts -> say "("; commas term ts; say ")" in
  let lines first sign = List.iter (fun (s, t) -> say first; term s; say sign; term t; say "\n") in
  let binding (x, t) = term (Var x); say " -> "; term t in
  Option.iter (fun n -> say ("problem " ^ quoted n ^ "\n")) title;
  say (if theory.exponentiation then "modulo XOR, inv, exp and root\n"
       else "modulo XOR and inv\n");
  if theory.diffie_hellman then say "diffie-hellman: mult, recip, one, exp, root and neutral\n";
  List.iter (fun f -> say "ac "; name f; say "\n") theory.ac;
  lines "rule " " -> " theory.rules;
  lines "" " =? " problem.equations;
  lines "" " != " problem.disequations;
  List.iter (fun unifier -> say "{"; commas binding unifier; say "}\n") unifiers;
  match List.length unifiers with
  | 0 -> say "proved: there is no unifier\n"
  | 1 -> say "proved: the set of 1 unifier is sound and complete\n"
  | n -> Printf.bprintf out "proved: the set of %d unifiers is sound and complete\n" n
