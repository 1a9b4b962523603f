; error: is named where a declaration needs a constant
%last: ptr<Private, u32> = global
%next: ptr<Private, u32> = global @CounterBuffer(%last)
