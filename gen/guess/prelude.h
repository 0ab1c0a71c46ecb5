/* What the reader knows of C's library and of flex, beside the operations of the machine. */
#define FLEX_SCANNER
#define EOF (-1)
#define isspace(c) strchr(" \t\n\v\f\r", c)
#define isblank(c) strchr(" \t", c)
#define isdigit(c) strchr("0123456789", c)
#define isxdigit(c) strchr("0123456789abcdef", tolower(c))
#define isupper(c) strchr("ABCDEFGHIJKLMNOPQRSTUVWXYZ", c)
#define islower(c) strchr("abcdefghijklmnopqrstuvwxyz", c)
#define isalpha(c) islower(tolower(c))
#define isalnum(c) strchr("0123456789abcdefghijklmnopqrstuvwxyz", tolower(c))
