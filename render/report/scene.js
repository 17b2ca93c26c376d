"use strict";

// The model on a canvas. glTF has y up, so the result's (x, y, z) is (x, z, -y) here.
class BearingScene {
  constructor(canvas, gltf, motion) {
    this.motion = motion;
    this.renderer = new THREE.WebGLRenderer({ canvas, stencil: true });
    this.renderer.localClippingEnabled = true;
    this.renderer.outputEncoding = THREE.sRGBEncoding;
    this.renderer.setClearColor(0xffffff);
    this.camera = new THREE.PerspectiveCamera(14);
    this.lamp = new THREE.DirectionalLight(0xffffff, 0.5);
    this.scene = new THREE.Scene().add(gltf.scene, this.lamp, new THREE.AmbientLight(0xffffff, 0.27));
    this.mixer = new THREE.AnimationMixer(gltf.scene);
    this.action = this.mixer.clipAction(gltf.animations[0]).play();
    this.plane = new THREE.Plane(new THREE.Vector3(-Math.sin(motion.heading), 0, -Math.cos(motion.heading)));
    this.members = gltf.scene.getObjectByName("model").children;
    this.own = this.members.filter((member) => member.userData.bearing === motion.bearing);
    this.caps = [];
    for (const member of this.members) {
      for (const mesh of [...member.children]) this.dress(mesh, this.own.includes(member));
    }
  }

  dress(mesh, cut) {
    const { color, side } = mesh.material;
    const clippingPlanes = cut ? [this.plane] : [];
    mesh.material = new THREE.MeshPhongMaterial({ color, side, clippingPlanes, polygonOffset: true });
    mesh.material.polygonOffsetFactor = 1;
    mesh.frustumCulled = false;
    if (mesh.morphTargetInfluences) return;
    const ink = new THREE.LineBasicMaterial({ color: color.clone().multiplyScalar(0.2), clippingPlanes });
    mesh.add(new THREE.LineSegments(new THREE.EdgesGeometry(mesh.geometry, 30), ink));
    if (cut) this.cap(mesh, color);
  }

  // The section face lies where a line of sight leaves the cut solid more often than it enters.
  cap(mesh, color) {
    const order = 2 * this.caps.length + 1;
    const counts = [[THREE.BackSide, THREE.IncrementWrapStencilOp], [THREE.FrontSide, THREE.DecrementWrapStencilOp]];
    for (const [side, stencilZPass] of counts) {
      const unseen = { colorWrite: false, depthWrite: false, depthTest: false, stencilWrite: true };
      const material = new THREE.MeshBasicMaterial({ ...unseen, side, stencilZPass, clippingPlanes: [this.plane] });
      mesh.add(Object.assign(new THREE.Mesh(mesh.geometry, material), { renderOrder: order }));
    }
    const inside = { stencilWrite: true, stencilFunc: THREE.NotEqualStencilFunc, side: THREE.DoubleSide };
    mesh.geometry.computeBoundingSphere();
    const width = 20 * mesh.geometry.boundingSphere.radius;
    const cap = new THREE.Mesh(new THREE.PlaneGeometry(width, width), new THREE.MeshBasicMaterial({ color, ...inside }));
    cap.rotation.y = this.motion.heading;
    cap.renderOrder = order + 1;
    cap.onAfterRender = (renderer) => renderer.clearStencil();
    this.caps.push(cap);
    this.scene.add(cap);
  }

  pose(time) {
    this.action.time = Math.min(time - this.motion.times[0], this.action.getClip().duration * (1 - 1e-9));
    this.mixer.update(0);
    this.scene.updateMatrixWorld();
  }

  place(part) {
    return this.own[part].getWorldPosition(new THREE.Vector3());
  }

  // A close-up moves with the table.
  anchor() {
    return this.whole ? new THREE.Vector3() : this.place(0);
  }

  // Aim at the whole structure or at the one bearing, over all of its motion.
  reset(whole) {
    this.whole = whole;
    const swept = new THREE.Box3();
    for (const member of this.members) member.visible = whole || this.own.includes(member);
    const rigid = this.members.filter((member) => member.visible && !member.children[0]?.morphTargetInfluences);
    for (const time of this.motion.times.filter((_, frame) => frame % 10 === 0)) {
      this.pose(time);
      const box = rigid.reduce((sum, member) => sum.expandByObject(member), new THREE.Box3());
      box.translate(this.anchor().negate());
      // A part that falls away is not followed.
      this.limit = swept.isEmpty() ? box.clone().expandByVector(box.getSize(new THREE.Vector3())) : this.limit;
      swept.union(box.intersect(this.limit));
    }
    const size = swept.getSize(new THREE.Vector3());
    const height = Math.max(1.1 * size.y + 0.25 * size.z, size.x / 2.2);
    this.focus = swept.getCenter(new THREE.Vector3());
    const distance = height / 2 / Math.tan(THREE.MathUtils.degToRad(this.camera.fov / 2));
    this.orbit = new THREE.Spherical(distance, whole ? 1.53 : 1.33, whole ? -0.4 : this.motion.heading);
  }

  turn(right, down) {
    this.orbit.theta -= 3 * right;
    this.orbit.phi = THREE.MathUtils.clamp(this.orbit.phi - 3 * down, 0.01, Math.PI - 0.01);
  }

  pan(right, down) {
    const height = 2 * this.orbit.radius * Math.tan(THREE.MathUtils.degToRad(this.camera.fov / 2));
    this.focus.add(new THREE.Vector3(-right, down, 0).multiplyScalar(height).applyQuaternion(this.camera.quaternion));
  }

  zoom(factor) {
    this.orbit.radius *= factor;
  }

  draw(time, cut) {
    const { camera, renderer, orbit } = this;
    const { clientWidth, clientHeight } = renderer.domElement;
    if (!clientHeight) return;
    this.pose(time);
    cut = cut && !this.whole;
    const core = this.whole ? this.focus : this.place(this.motion.core);
    this.plane.constant = -this.plane.normal.dot(core) + (cut ? 0 : 1e3);
    for (const cap of this.caps) {
      cap.visible = cut;
      cap.position.copy(core);
    }
    const focus = this.anchor().add(this.focus);
    camera.position.setFromSpherical(orbit).add(focus);
    camera.lookAt(focus);
    Object.assign(camera, { aspect: clientWidth / clientHeight, near: orbit.radius / 20, far: orbit.radius * 50 });
    camera.updateProjectionMatrix();
    this.lamp.position.set(-0.5, 0.9, 0.8).applyQuaternion(camera.quaternion);
    renderer.setDrawingBufferSize(clientWidth, clientHeight, Math.max(window.devicePixelRatio, 2));
    renderer.render(this.scene, camera);
  }
}
