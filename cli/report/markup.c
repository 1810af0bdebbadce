#include "markup.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* The bytes in the character at `text`; 0 if it is a control, not UTF-8, or not allowed in XML. */
static int printable_length(const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80) return bytes[0] >= ' ' && bytes[0] != 0x7f;
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4) return 0;

    int length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    uint32_t code = bytes[0] & (0x7f >> length);
    for (int i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80) return 0;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    static const uint32_t least[] = {[2] = 0xa0, [3] = 0x800, [4] = 0x10000};
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    bool reserved = code == 0xfffe || code == 0xffff || code > 0x10ffff;
    return code >= least[length] && !surrogate && !reserved ? length : 0;
}

/* Each character of `special` becomes a numeric reference, which XML and Markdown both read. */
static void put_escaped(FILE *out, const char *text, const char *special)
{
    while (*text) {
        int length = printable_length(text);
        if (length == 0)
            fputs("\xef\xbf\xbd", out);
        else if (strchr(special, *text))
            fprintf(out, "&#%d;", *text);
        else
            fwrite(text, 1, length, out);
        text += length > 0 ? length : 1;
    }
}

void put_plain(FILE *out, const char *text) { put_escaped(out, text, ""); }
void put_xml(FILE *out, const char *text) { put_escaped(out, text, "<>&\"'"); }
void put_markdown(FILE *out, const char *text) { put_escaped(out, text, "<>&\\`*_[]|#~$"); }
