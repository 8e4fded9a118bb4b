#ifndef RPN_DETAIL_EXPORT_H
#define RPN_DETAIL_EXPORT_H

/* librpn hides every symbol that does not carry this mark. */
#define RPN_EXPORT __attribute__((visibility("default")))

#endif
