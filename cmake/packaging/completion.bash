# Bash completion. Commands, options and instruments are read from the program itself.

_rondo_words() {
    local rondo=$1 command=$2 current=$3 previous=$4
    case $command,$previous in
    ,*) "$rondo" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p' ;;
    *,--engine) echo native lazy ;;
    *,--form) echo horner maclaurin ;;
    *,--voicing) echo poly mono legato ;;
    *,--side) echo left right ;;
    render,--format) echo pcm16 pcm24 float double ;;
    series,--format) echo text lines json latex bfile ;;
    analyze,--format | list,--format) echo text json ;;
    help,*) _rondo_words "$rondo" ;;
    *)
        if [[ $current == -* ]]; then
            "$rondo" help "$command" | sed -n 's/^  \(-[^ ]*\).*/\1/p' | tr , ' '
        elif [[ $command == series ]]; then
            "$rondo" list | sed -n '/^Series,/,/^$/s/^\([a-z][^ ]*\) .*/\1/p'
        elif [[ $command != devices ]]; then
            "$rondo" list | sed -n '/^Series,/q; s/^\([a-z][^ ]*\) .*/\1/p'
        fi
        ;;
    esac 2>/dev/null
}

_rondo() {
    local rondo=${1/#\~/$HOME} current=$2 previous=$3 command='' endings=rondo words='' file
    ((COMP_CWORD == 1)) || command=${COMP_WORDS[1]}
    COMPREPLY=()
    case $previous in
    -e | -n | --terms | --notes | --note | --set | --preset | --seconds | --rate | --voices | --block | --seed | \
        --bpm | --glide | --channels | --processor | --device | --input-device | --pade | --at | --scale) return ;;
    -f | --file) ;;
    --midi) endings='mid|midi|smf|kar|rmi' ;;
    --tuning) endings=scl ;;
    --keymap) endings=kbm ;;
    --plot) endings=svg ;;
    -o | --output | --input) endings='wav|flac|aiff?|og[ga]|opus|mp3|caf|au|w64' ;;
    --engine | --form | --format | --side | --voicing) endings='' ;&
    *) words=$(_rondo_words "$rondo" "$command" "$current" "$previous") ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
    [[ -z $endings ]] || while IFS= read -r file; do
        if [[ -d ${file/#\~/$HOME} || ${file,,} =~ \.($endings)$ ]]; then
            COMPREPLY+=("$file")
        fi
    done < <(compgen -f -- "$current")
}

complete -o filenames -F _rondo rondo
