<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <cluster id="c" prefix="n" suffix="" radical="0-127" core="32" speed="1Gf" bw="12.5GBps" lat="1us"
           sharing_policy="SPLITDUPLEX" loopback_bw="100GBps" loopback_lat="0.3us"/>
</platform>
