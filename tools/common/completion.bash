# Completion for rpn-jit, rpn-llc and rpn-opt. It reads the options and their values from --help.
_rpn() {
  local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]} words=""
  [[ $word == = ]] && word=""
  [[ $option == = ]] && option=${COMP_WORDS[COMP_CWORD - 2]}
  if [[ $word == -* ]]; then
    words=$("${COMP_WORDS[0]}" --help | grep -oE '^  (-h,)?-[-a-zA-Z]+' | tr , ' ')
  elif [[ $option == -* ]]; then
    words=$("${COMP_WORDS[0]}" --help | awk -v option="$option" '$1 == option && $2 ~ /\|/ { print $2 }' | tr '|' ' ')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}
complete -o default -F _rpn rpn-jit rpn-llc rpn-opt
