# Bash completion for hausmeans. Commands, options and their choices come from its own --help.

# Prints each option of a command, or each command, with the name of its value if it takes one.
_hausmeans_names() {
    "$@" --help 2>/dev/null | awk '
        /^Example:/ { exit }
        /^  [a-z]/ { print $1 }
        /^  -/ {
            sub(/^  /, ""); sub(/  .*/, ""); sub(/,/, "")
            for (i = 1; i <= NF; i++) if ($i ~ /^-/) print $i, ($NF ~ /^-/ ? "" : $NF)
        }'
}

_hausmeans() {
    local program=${1/#\~/$HOME} word=$2 previous=$3 names value
    COMPREPLY=()
    if ((COMP_CWORD == 1)) || [[ ${COMP_WORDS[1]} == help ]]; then
        names="$(_hausmeans_names "$program") --help --version"
        mapfile -t COMPREPLY < <(compgen -W "$names" -- "$word")
        return
    fi
    if [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    names=$(_hausmeans_names "$program" "${COMP_WORDS[1]}")
    value=$(awk -v name="$previous" '$1 == name { print $2 }' <<<"$names")
    if [[ $value == [[:lower:]]*\|* ]]; then
        mapfile -t COMPREPLY < <(compgen -W "${value//|/ }" -- "$word")
    elif [[ -z $value && $word == -* ]]; then
        mapfile -t COMPREPLY < <(compgen -W "$(cut -d' ' -f1 <<<"$names")" -- "$word")
    elif [[ -z $value || $value == FILE* ]]; then
        mapfile -t COMPREPLY < <(compgen -f -- "$word")
    fi
}

complete -o filenames -F _hausmeans hausmeans
