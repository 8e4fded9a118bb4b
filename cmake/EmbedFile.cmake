# cmake -DNAME=... -DINPUT=... -DOUTPUT=... -P EmbedFile.cmake; see rpn_embed.
file(READ ${INPUT} bytes HEX)
file(SIZE ${INPUT} size)
string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
file(WRITE ${OUTPUT} "#include <string_view>
namespace rpn::embedded {
extern const std::string_view ${NAME}(\"${bytes}\", ${size});
}
")
