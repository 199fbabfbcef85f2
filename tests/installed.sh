#!/usr/bin/env bash
# Installs a wheel, an sdist or a git URL into a clean environment outside the checkout, and runs
# every command there.
set -euo pipefail
package=$1
[[ -e $package ]] && package=$(realpath "$package")
samples=$(cd "$(dirname "$0")/../cnf_samples" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
python3 -m venv env
env/bin/pip install --quiet "$package"

exits() {
  local expected=$1 code=0
  shift
  env/bin/sat2clique "$@" >output || code=$?
  [[ $code == "$expected" ]] || { echo "sat2clique $*: exit $code, not $expected" >&2; exit 1; }
}

exits 0 --version
exits 10 solve --check "$samples/random-50.cnf"
exits 20 solve --proof proof.drat "$samples/pigeonhole-4.cnf"
exits 0 verify "$samples/pigeonhole-4.cnf" proof.drat --lrat proof.lrat.zst
exits 10 "$samples/tiny.cnf"
env/bin/sat2clique-minisat "$samples/tiny.cnf" result.txt >output || grep -qx SAT result.txt
exits 30 maxsat --check "$samples/timetable.wcnf"
exits 0 check "$samples" --out rows.csv --report report.html
exits 0 report rows.csv -o cactus.svg
exits 0 reduce "$samples/tiny.cnf" -o tiny.clq
exits 10 clique tiny.clq --size 3
cp output tiny.sol
echo Bw >triangle.g6
exits 10 clique triangle.g6 --size 3
exits 10 lift "$samples/tiny.cnf" tiny.sol
exits 0 explain "$samples/tiny.cnf" -o page.html
exits 0 explain "$samples/tiny.cnf" -o figure.svg
exits 0 refute "$samples/two-phase-misses.cnf" -o small.cnf
for file in proof.drat rows.csv report.html page.html figure.svg small.cnf; do test -s "$file"; done
env/bin/python -c 'from sat2clique import *; assert solve([[1]]).model == [1]'
env/bin/python -c 'import sat2clique, pysat.solvers as theirs
sat2clique.register_with_pysat()
assert theirs.Solver(name="sat2clique").solve()'
echo "$1 installs, and every command runs"
