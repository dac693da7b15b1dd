#compdef rondo
# Zsh completion. Commands, options and instruments are read from the program itself.

local rondo=${~words[1]} command=$words[2] result=1
local -a found

if ((CURRENT == 2)) || [[ $command == help ]]; then
    found=(${(f)"$($rondo --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\)  */\1:/p')"})
    _describe command found && result=0
    _files -g '*.(#i)rondo' && result=0
    return result
fi

case $command,$words[CURRENT-1] in
*,--engine) compadd native lazy ;;
*,--form) compadd horner maclaurin ;;
*,--voicing) compadd poly mono legato ;;
*,--side) compadd left right ;;
render,--format) compadd pcm16 pcm24 float double ;;
series,--format) compadd text lines json latex bfile ;;
analyze,--format) compadd text json ;;
*,--midi) _files -g '*.(#i)(mid|midi|smf|kar|rmi)' ;;
*,--tuning) _files -g '*.(#i)scl' ;;
*,--keymap) _files -g '*.(#i)kbm' ;;
*,(-f|--file|-o|--output|--input|--plot)) _files ;;
*)
    if [[ $PREFIX == -* ]]; then
        compadd -- $($rondo help $command 2>/dev/null | sed -n 's/^  \(-[^ ]*\).*/\1/p' | tr , ' ')
        return
    elif [[ $command == series ]]; then
        found=(${(f)"$($rondo list | sed -n '/^Series,/,/^$/s/^\([a-z][^ ]*\)  */\1:/p')"})
    else
        found=(${(f)"$($rondo list | sed -n '/^Series,/q; s/^\([a-z][^ ]*\)  */\1:/p')"})
    fi
    _describe 'shipped program' found && result=0
    _files -g '*.(#i)rondo' && result=0
    return result
    ;;
esac
