# cmake -DNAME=... -DINPUT=... -DOUTPUT=... -P EmbedFile.cmake; see rpn_embed.
file(READ ${INPUT} bytes HEX)
file(SIZE ${INPUT} size)
string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
file(WRITE ${OUTPUT} "#include \"Runtime/Embedded.h\"
const std::string_view rpn::embedded::${NAME}(\"${bytes}\", ${size});
")
