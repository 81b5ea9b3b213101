"""The host's end of the USB serial port."""

from rp2040py.usb.cdc import USBCDC


class UsbSerial:
    """Answers the device's reads only when there is data, as a real host does.

    rp2040py answers each with an empty packet, and the resulting storm of interrupts keeps the
    CPU from sleeping and distorts every timing.
    """

    def __init__(self, mcu, on_event):
        self.received = bytearray()
        self.connected = False
        self._on_event = on_event
        self._unsent = bytearray()
        self._open_read = None
        self._usb = mcu.usb_ctrl
        self._cdc = USBCDC(self._usb)
        self._cdc.on_device_connected = self._on_connected
        self._cdc.on_serial_data = self._on_data
        self._read_other_endpoint = self._usb.on_endpoint_read
        self._usb.on_endpoint_read = self._on_read

    def write(self, data):
        self._unsent += data
        self._answer_read()

    def _on_connected(self):
        self.connected = True
        self._on_event()

    def _on_data(self, data):
        self.received += data
        self._on_event()

    def _on_read(self, endpoint, size):
        if endpoint == self._cdc._out_endpoint:
            self._open_read = endpoint, size
            self._answer_read()
        else:
            self._read_other_endpoint(endpoint, size)

    def _answer_read(self):
        if self._open_read and self._unsent:
            (endpoint, size), self._open_read = self._open_read, None
            self._usb.endpoint_read_done(endpoint, self._unsent[:size])
            del self._unsent[:size]
