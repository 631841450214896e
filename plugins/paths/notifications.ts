/** Notification-type and Notification-value pairs (RFC 5440 §7.14). */
export const PCC_CANCELS = { type: 1, value: 1 } as const;
export const PCE_CANCELS = { type: 1, value: 2 } as const;
export const OVERLOADED = { type: 2, value: 1 } as const;
export const RECOVERED = { type: 2, value: 2 } as const;

type Numbers = { readonly type: number; readonly value: number };

export const says = (notification: Numbers, { type, value }: Numbers): boolean =>
  notification.type === type && notification.value === value;
